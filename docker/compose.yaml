# Two replicas on one PostgreSQL, watched by Prometheus. Every port is published on loopback only.
#   IDNGATE_TOKEN=... POSTGRES_PASSWORD=... docker compose -f docker/compose.yaml up --build
# Once the first start has logged the store's id, also set IDNGATE_STORE_ID.
x-replica: &replica
  build: ..
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  depends_on:
    postgres: {condition: service_healthy}
  environment:
    IDNGATE_STORE: ${IDNGATE_STORE-postgresql://idngate@postgres/idngate}
    IDNGATE_STORE_ID: ${IDNGATE_STORE_ID:-}
    IDNGATE_TOKEN: ${IDNGATE_TOKEN:?choose a token}
    IDNGATE_LOG_FORMAT: json
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password}
  volumes:
    - ../policies:/etc/idngate/policies:ro

services:
  idngate-1:
    <<: *replica
    ports: ["127.0.0.1:8081:8080"]

  idngate-2:
    <<: *replica
    ports: ["127.0.0.1:8082:8080"]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: idngate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    # Over TCP, since the first start runs a temporary server on the socket. A replica makes the store only
    # as it starts, so it must find the database up.
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=idngate]
      interval: 2s
      retries: 30
    volumes:
      - bundles:/var/lib/postgresql/data

  prometheus:
    image: prom/prometheus:v2.42.0
    restart: unless-stopped
    command: [--config.file=/etc/prometheus/prometheus.yaml, --storage.tsdb.path=/prometheus]
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus:/etc/prometheus:ro

volumes:
  bundles:
