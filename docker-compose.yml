# YISQL_PASSWORD=... docker compose up
# psql -h 127.0.0.1 -p 5433 -U postgres
#
# Three replicas, on ports 5441 to 5443. The first start needs all three (see docs/scaling.md):
# YISQL_PASSWORD=... YISQL_RAFT_SECRET=$(openssl rand -hex 32) docker compose --profile replicas up replica1 replica2 replica3
# psql "host=127.0.0.1,127.0.0.1,127.0.0.1 port=5441,5442,5443 user=postgres target_session_attrs=read-write"
x-replica: &replica
  build: .
  profiles: [replicas]
  environment:
    YISQL_PASSWORD: ${YISQL_PASSWORD:?set YISQL_PASSWORD to the password for the postgres role}
    YISQL_MEMORY: ${YISQL_MEMORY:-2GB}
    YISQL_PEERS: replica1:7000,replica2:7000,replica3:7000
    YISQL_RAFT_LISTEN: 0.0.0.0:7000
    YISQL_RAFT_SECRET: ${YISQL_RAFT_SECRET:-}
  # So that "docker compose up --wait" returns when the group serves.
  healthcheck:
    test: [CMD, curl, -fsS, "http://127.0.0.1:9187/ready"]
    interval: 5s
    start_period: 1m
  stop_grace_period: 1m
  restart: unless-stopped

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

  replica1:
    <<: *replica
    command: [serve, --raft, "replica1:7000"]
    ports: ["127.0.0.1:5441:5433"]
    volumes: ["replica1:/var/lib/yisql"]

  replica2:
    <<: *replica
    command: [serve, --raft, "replica2:7000"]
    ports: ["127.0.0.1:5442:5433"]
    volumes: ["replica2:/var/lib/yisql"]

  replica3:
    <<: *replica
    command: [serve, --raft, "replica3:7000"]
    ports: ["127.0.0.1:5443:5433"]
    volumes: ["replica3:/var/lib/yisql"]

volumes:
  data:
  replica1:
  replica2:
  replica3:
