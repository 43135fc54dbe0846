# A broker and two workers that share the topic "documents" and one output folder. See docs/deployment.md.
name: arcmill

services:
  broker:
    image: apache/kafka:4.1.0
    ports:
      - 127.0.0.1:9094:9094
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:9092,CONTROLLER://:9093,HOST://:9094
      KAFKA_ADVERTISED_LISTENERS: INSIDE://broker:9092,HOST://localhost:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT,HOST:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes:
      - topics:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server=broker:9092, --list]
      interval: 10s
      retries: 12

  # arcmill never creates a topic.
  create-topic:
    image: apache/kafka:4.1.0
    entrypoint: [/opt/kafka/bin/kafka-topics.sh]
    command: [--bootstrap-server=broker:9092, --create, --if-not-exists, --topic=documents, --partitions=4]
    depends_on:
      broker:
        condition: service_healthy

  worker:
    build: &arcmill
      context: ..
      dockerfile: deployments/Dockerfile
    command: [parse, "kafka://broker:9092/documents", --group=arcmill, --out=/data/parsed, "--listen=:9090"]
    environment:
      # Short, so that a first try shows rows soon. It makes small parts.
      ARCMILL_PART_AGE: 10s
    deploy:
      replicas: 2
    restart: on-failure
    stop_grace_period: 1m
    volumes:
      - data:/data
    depends_on:
      create-topic:
        condition: service_completed_successfully

  # Copies the workers' small parts into large ones: docker compose run --rm compact
  compact:
    profiles: [tools]
    build: *arcmill
    command: [compact, /data/parsed, --out=/data/compact]
    volumes:
      - data:/data

  # Parses the workers' output again with the most accurate model, and without a network: docker compose run --rm best
  best:
    profiles: [tools]
    build: *arcmill
    command: [parse, /data/parsed, --out=/data/best, --model=english-best]
    network_mode: none
    environment:
      ARCMILL_ENCODER_DIR: /encoder
    volumes:
      - data:/data
      # config.json, tokenizer.json and model.safetensors of FacebookAI/roberta-base
      - ./roberta-base:/encoder:ro

volumes:
  data:
  topics:
