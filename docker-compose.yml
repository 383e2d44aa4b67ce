# YISQL_PASSWORD=... docker compose up
# psql -h 127.0.0.1 -p 5433 -U postgres
services:
  yisql:
    build: .
    environment:
      YISQL_PASSWORD: ${YISQL_PASSWORD:?set YISQL_PASSWORD to the password for the postgres role}
      YISQL_MEMORY: ${YISQL_MEMORY:-2GB}
    ports:
      - 127.0.0.1:5433:5433
    volumes:
      - data:/var/lib/yisql
    stop_grace_period: 1m
    restart: unless-stopped

volumes:
  data:
