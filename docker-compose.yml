# docs/deployment.md explains the settings. Put them in a file named .env beside this one.
name: fudeato

x-fudeato: &fudeato
  build:
    context: .
    args: [PIP_EXTRA_INDEX_URL]
  restart: unless-stopped
  init: true
  stop_grace_period: 30s
  env_file: .env
  environment:
    FUDEATO_URL: ${FUDEATO_URL:?set it to the public address of the site}
    FUDEATO_SECRET_KEY: ${FUDEATO_SECRET_KEY:?set it to 50 or more random characters}
    FUDEATO_LOG_FORMAT: json
    DATABASE_URL: postgres://fudeato:${POSTGRES_PASSWORD:?set it to random letters and digits}@database/fudeato
    BROKER_URL: redis://:${VALKEY_PASSWORD:?set it to random letters and digits}@broker/0
  volumes: ["data:/data"]
  logging: { driver: local }
  depends_on:
    migrate: { condition: service_completed_successfully }
    broker: { condition: service_healthy }

x-check: &check
  # Each check starts Python, which takes about a second of CPU time.
  interval: 2m
  timeout: 20s
  start_period: 60s

services:
  database:
    image: pgvector/pgvector:0.8.7-pg18
    restart: unless-stopped
    command: [postgres, -c, shared_buffers=1GB, -c, max_wal_size=2GB, -c, random_page_cost=1.1, -c, jit=off]
    shm_size: 1gb
    stop_grace_period: 2m
    environment:
      POSTGRES_USER: fudeato
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["database:/var/lib/postgresql"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fudeato]
      interval: 5s
      retries: 20

  broker:
    image: valkey/valkey:9
    restart: unless-stopped
    command: [valkey-server, --save, "", --requirepass, "${VALKEY_PASSWORD:?}"]
    environment:
      VALKEY_PASSWORD: ${VALKEY_PASSWORD:?}
    healthcheck:
      test: [CMD-SHELL, 'valkey-cli --no-auth-warning -a "$$VALKEY_PASSWORD" ping | grep -q PONG']
      interval: 5s

  migrate:
    <<: *fudeato
    command: [fudeato, migrate]
    restart: "no"
    depends_on:
      database: { condition: service_healthy }

  web:
    <<: *fudeato
    command: [fudeato, web, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *check
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz?part=database')"]

  editor-worker:
    <<: *fudeato
    command: [fudeato, worker, editor]
    healthcheck: { <<: *check, test: [CMD, fudeato, ping, editor] }

  reading-worker:
    <<: *fudeato
    command: [fudeato, worker, pages]
    healthcheck: { <<: *check, test: [CMD, fudeato, ping, pages] }

  transfer-worker:
    <<: *fudeato
    command: [fudeato, worker, transfers]
    healthcheck: { <<: *check, test: [CMD, fudeato, ping, transfers] }

  export-worker:
    <<: *fudeato
    command: [fudeato, worker, exports]
    healthcheck: { <<: *check, test: [CMD, fudeato, ping, exports] }

  training-worker:
    <<: *fudeato
    command: [fudeato, worker, training]
    healthcheck: { <<: *check, test: [CMD, fudeato, ping, training] }

  beat:
    <<: *fudeato
    command: [fudeato, beat]
    healthcheck: { <<: *check, test: [CMD, fudeato, ping, scheduler] }

volumes:
  data:
  database:
