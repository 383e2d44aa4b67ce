FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=""
RUN go build -trimpath -ldflags "-s -X yisql/internal/base/version.release=${VERSION}" -o /yisql ./cmd/yisql

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home yisql \
    && install -d -o yisql -g yisql -m 0700 /var/lib/yisql
COPY --from=build /yisql /usr/local/bin/yisql
USER 10001:10001
# The server listens beyond loopback, so it will not start without a password.
ENV YISQL_DATA=/var/lib/yisql/data \
    YISQL_LISTEN=0.0.0.0:5433 \
    YISQL_METRICS=127.0.0.1:9187
VOLUME /var/lib/yisql
EXPOSE 5433
HEALTHCHECK --interval=10s --start-period=1m CMD curl -fsS "http://127.0.0.1:${YISQL_METRICS##*:}/health"
ENTRYPOINT ["yisql"]
CMD ["serve"]
