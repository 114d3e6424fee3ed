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

# Untried. The same service on Citus, at port 8081: docker compose --profile citus up sharded
  sharded:
    profiles: [citus]
    build: .
    environment: &sharded
      DATABASE_URL: postgres://geo3dml@coordinator/geo3dml
      PGPASSWORD: *password
      GEO3DML_ADMIN_TOKEN: ${GEO3DML_ADMIN_TOKEN:-}
    ports:
      - "127.0.0.1:8081:8080"
    volumes:
      - sharded:/var/lib/geo3dml
    depends_on:
      distribute:
        condition: service_completed_successfully
    stop_grace_period: 40s
    restart: unless-stopped

  distribute:
    profiles: [citus]
    build: .
    command: [distribute]
    environment: *sharded
    depends_on:
      add-workers:
        condition: service_completed_successfully

  add-workers:
    profiles: [citus]
    image: citusdata/citus:13.2.0-pg15
    command:
      - psql
      - postgres://geo3dml@coordinator/geo3dml
      - --command=SELECT citus_set_coordinator_host('coordinator')
      - --command=SELECT citus_add_node('worker-1', 5432), citus_add_node('worker-2', 5432)
    environment:
      PGPASSWORD: *password
    depends_on:
      coordinator: {condition: service_healthy}
      worker-1: {condition: service_healthy}
      worker-2: {condition: service_healthy}

  coordinator: &node
    profiles: [citus]
    image: citusdata/citus:13.2.0-pg15
    command: postgres -c shared_buffers=256MB -c work_mem=32MB -c max_wal_size=4GB -c wal_level=logical
    environment:
      POSTGRES_USER: geo3dml
      POSTGRES_PASSWORD: *password
      # For the nodes' connections to one another.
      PGPASSWORD: *password
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C
    volumes:
      - coordinator:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=geo3dml"]
      interval: 5s
      timeout: 5s
      start_period: 60s
    restart: unless-stopped

  worker-1:
    <<: *node
    volumes:
      - worker-1:/var/lib/postgresql/data

  worker-2:
    <<: *node
    volumes:
      - worker-2:/var/lib/postgresql/data

volumes:
  service:
  database:
  sharded:
  coordinator:
  worker-1:
  worker-2:
