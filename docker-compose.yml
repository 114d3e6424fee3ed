# The service and its PostgreSQL. docs/operations.md says how to use it.

services:
  geo3dml:
    build: .
    environment:
      DATABASE_URL: postgres://geo3dml@postgres/geo3dml
      PGPASSWORD: &password ${POSTGRES_PASSWORD:-geo3dml}
      # If empty, one is made, in /var/lib/geo3dml/admin-token.
      GEO3DML_ADMIN_TOKEN: ${GEO3DML_ADMIN_TOKEN:-}
      GEO3DML_DEMO: ${GEO3DML_DEMO:-true}
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - service:/var/lib/geo3dml
    depends_on:
      postgres:
        condition: service_healthy
    # Longer than --drain-timeout.
    stop_grace_period: 40s
    restart: unless-stopped

  postgres:
    image: postgres:15-bookworm
    command: postgres -c shared_buffers=256MB -c work_mem=32MB -c max_wal_size=4GB
    environment:
      POSTGRES_USER: geo3dml
      POSTGRES_PASSWORD: *password
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # By TCP: the server that sets a new database up listens only on its socket.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=geo3dml"]
      interval: 5s
      timeout: 5s
      start_period: 60s
    restart: unless-stopped

volumes:
  service:
  database:
