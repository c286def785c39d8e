# A cluster to try on one machine: one broker, and no password but the token below. From this folder:
#
#   docker compose up --build --detach
#   open http://localhost:8080 and give the token: INFLUENCE_TOKEN, or else try-influence
#   docker compose logs --follow watch
#   docker compose run --rm watch status
#   docker compose down --volumes

x-influence: &influence
  build:
    context: ..
    dockerfile: compose/Dockerfile
  init: true
  environment:
    INFLUENCE_LOG: kafka://kafka:19092
    INFLUENCE_SCHEMA_REGISTRY: http://schema-registry:8081
    INFLUENCE_TOKEN: ${INFLUENCE_TOKEN:-try-influence}
  depends_on:
    kafka:
      condition: service_healthy
    schema-registry:
      condition: service_healthy

x-worker: &worker
  <<: *influence
  command: [worker, --urls, "http://0.0.0.0:9464"]
  restart: unless-stopped
  stop_grace_period: 30s
  healthcheck:
    # The image has no curl.
    test:
      - CMD
      - bash
      - -c
      - exec 3<>/dev/tcp/127.0.0.1/9464 && printf 'GET /readyz HTTP/1.0\r\n\r\n' >&3 && read -r _ code _ <&3 && ((code == 200))
    interval: 5s
    timeout: 3s
    start_period: 60s

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      CLUSTER_ID: aW5mbHVlbmNlLXN0cmVhbQ
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      # Groups and transactions would otherwise wait for three brokers.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 10s
      timeout: 20s
      start_period: 60s

  schema-registry:
    image: confluentinc/cp-schema-registry:8.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:8081:8081"]
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: 1
    depends_on:
      kafka:
        condition: service_healthy
    healthcheck:
      test:
        - CMD
        - bash
        - -c
        - exec 3<>/dev/tcp/127.0.0.1/8081 && printf 'GET /subjects HTTP/1.0\r\n\r\n' >&3 && read -r _ code _ <&3 && ((code == 200))
      interval: 5s
      timeout: 3s
      start_period: 90s

  worker-1:
    <<: *worker
    ports: ["127.0.0.1:9464:9464"]

  worker-2:
    <<: *worker
    ports: ["127.0.0.1:9465:9464"]

  worker-3:
    <<: *worker
    ports: ["127.0.0.1:9466:9464"]

  # Its read model lives in the container, and is rebuilt from the topics when that is replaced.
  projector:
    <<: *worker
    command: [projector, --urls, "http://0.0.0.0:9464"]
    ports: ["127.0.0.1:8080:9464"]

  # Ingests three invented networks and ends. They go through files, so a second start adds nothing.
  # The first is spread over shards, which the workers reach at each other's host names.
  feed:
    <<: *influence
    entrypoint: [bash, -ec]
    command:
      - |
        seed=0
        for graph in default:3 music:1 sport:1; do
          influence generate --random-seed $$((seed++)) > /tmp/feed.jsonl
          influence ingest /tmp/feed.jsonl --graph $${graph%:*} --shards $${graph#*:} --k 5
        done

  watch:
    <<: *influence
    command: [watch, --from-start]

volumes:
  kafka:
