# docker compose up --build --wait
# docker compose exec gateway ventledger token create admin --role admin
#
# VENTLEDGER_BIND and VENTLEDGER_PORT say where the gateway is published. It speaks plain HTTP:
# put a TLS proxy in front before it leaves 127.0.0.1.
# `docker compose down --volumes` deletes the ledger and its signing key.

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-server: &server
  <<: *confined
  restart: unless-stopped
  stop_grace_period: 30s
  networks: [inside]

x-service: &service
  <<: *server
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  healthcheck:
    test: [CMD, python, /opt/ventledger/bin/ready.py, "8000"]
    interval: 10s
    timeout: 8s
    start_period: 60s
    retries: 3
  depends_on:
    secrets: {condition: service_completed_successfully}
    kafka: {condition: service_healthy}
    postgres: {condition: service_healthy}

x-settings: &settings
  VENTLEDGER_SECRETS_DIR: /secrets
  VENTLEDGER_KAFKA_SERVERS: kafka:9092

services:
  # Runs once per start, as root because new volumes belong to root.
  secrets:
    <<: *confined
    build: .
    user: "0:0"
    entrypoint: [python, /opt/ventledger/bin/make_secrets.py]
    command: [/secrets]
    restart: "no"
    read_only: true
    network_mode: none
    healthcheck:
      disable: true
    volumes:
      - secrets-postgres:/secrets/postgres
      - secrets-records:/secrets/records
      - secrets-ingestion:/secrets/ingestion
      - secrets-calculations:/secrets/calculations
      - secrets-reporting:/secrets/reporting
      - secrets-gateway:/secrets/gateway

  kafka:
    <<: *server
    image: apache/kafka:4.3.2
    environment:
      CLUSTER_ID: dmVudGxlZGdlci1rYWZrYQ
      KAFKA_HEAP_OPTS: -Xms256m -Xmx1g
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_OFFSETS_TOPIC_NUM_PARTITIONS: "2"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      # The broker opens this port once it can serve; Kafka's own tools would start a JVM each time.
      test: [CMD, bash, -c, ": </dev/tcp/127.0.0.1/9092"]
      interval: 5s
      timeout: 5s
      start_period: 60s
      retries: 6

  postgres:
    <<: *server
    build: {context: infra/docker, dockerfile: postgres.Dockerfile}
    user: postgres
    shm_size: 256m
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_PASSWORD_FILE: /secrets/postgres
      # For our scripts. The entrypoint unsets the variable above before it runs them.
      VENTLEDGER_SECRETS_DIR: /secrets
      # Without --auth-host loopback is trusted, and the health check would pass any password.
      POSTGRES_INITDB_ARGS: --auth-host=scram-sha-256 --encoding=UTF8 --locale=C --data-checksums
    volumes:
      - postgres:/var/lib/postgresql/data
      - secrets-postgres:/secrets:ro
    healthcheck:
      test: [CMD, /usr/local/bin/databases_ready.sh]
      interval: 5s
      timeout: 5s
      start_period: 60s
      retries: 6
    depends_on:
      secrets: {condition: service_completed_successfully}

  records:
    <<: *service
    command: [run, records, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      VENTLEDGER_DATABASE_URL: postgresql://records@postgres:5432/records
      VENTLEDGER_SIGNING_KEY_FILE: /secrets/signing-key.pem
    volumes:
      - secrets-records:/secrets:ro

  ingestion:
    <<: *service
    command: [run, ingestion, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      VENTLEDGER_RECORDS_URL: http://records:8000
    volumes:
      - secrets-ingestion:/secrets:ro

  calculations:
    <<: *service
    command: [run, calculations, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      VENTLEDGER_DATABASE_URL: postgresql://calculations@postgres:5432/calculations
      VENTLEDGER_RECORDS_URL: http://records:8000
    volumes:
      - secrets-calculations:/secrets:ro
    # It sends the notifications.
    networks: [inside, outgoing]

  reporting:
    <<: *service
    command: [run, reporting, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      VENTLEDGER_DATABASE_URL: postgresql://reporting@postgres:5432/reporting
      VENTLEDGER_RECORDS_URL: http://records:8000
    volumes:
      - secrets-reporting:/secrets:ro

  gateway:
    <<: *service
    command: [run, gateway, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      VENTLEDGER_DATABASE_URL: postgresql://gateway@postgres:5432/gateway
      VENTLEDGER_RECORDS_URL: http://records:8000
      VENTLEDGER_INGESTION_URL: http://ingestion:8000
      VENTLEDGER_CALCULATIONS_URL: http://calculations:8000
      VENTLEDGER_REPORTING_URL: http://reporting:8000
    volumes:
      - secrets-gateway:/secrets:ro
    networks: [inside, outside]
    ports:
      - "${VENTLEDGER_BIND:-127.0.0.1}:${VENTLEDGER_PORT:-8000}:8000"

networks:
  inside:
    internal: true
  outside: {}
  outgoing: {}

volumes:
  kafka: {}
  postgres: {}
  secrets-postgres: {}
  secrets-records: {}
  secrets-ingestion: {}
  secrets-calculations: {}
  secrets-reporting: {}
  secrets-gateway: {}
