# PostgreSQL and any number of silos on one machine. docs/cluster.md has the steps.
services:
  database:
    image: postgres:17
    environment:
      POSTGRES_USER: finde
      POSTGRES_PASSWORD: ${FINDE_DB_PASSWORD:?choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, finde]
      interval: 2s
      retries: 30
    restart: unless-stopped

  silo:
    image: finde
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    # The keys are readable by their owner alone, so the silo runs as that user.
    user: ${FINDE_USER:?set FINDE_USER to $(id -u)}
    environment:
      FINDE_DATABASE: Host=database;Database=finde;Username=finde
      PGPASSWORD: ${FINDE_DB_PASSWORD}
      FINDE_CPU_SLOTS: ${FINDE_CPU_SLOTS:-1}
    volumes:
      - ./keys:/keys:ro
    # Each replica takes the next free port of a range, on loopback alone.
    ports:
      - 127.0.0.1:30000-30015:30000
      - 127.0.0.1:8080-8095:8080
    depends_on:
      database:
        condition: service_healthy
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  database:
