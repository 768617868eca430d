# pagehound on MongoDB, Elasticsearch and Celery. See docs/scaling.md.
# Only the web app is published; the servers are reached over this file's own network alone.
name: pagehound

x-pagehound: &pagehound
  build: .
  init: true
  restart: unless-stopped
  depends_on: [mongodb, elasticsearch, redis] # it waits for them by itself

x-settings: &settings
  PAGEHOUND_MONGODB_URL: mongodb://mongodb:27017
  PAGEHOUND_ELASTICSEARCH_URL: http://elasticsearch:9200
  PAGEHOUND_BROKER_URL: redis://redis:6379/0

services:
  web:
    <<: *pagehound
    command: [serve, /documents, --host, 0.0.0.0]
    environment:
      <<: *settings
      # A published port's clients are not on the container's loopback, so they must log in.
      PAGEHOUND_PASSWORD: ${PAGEHOUND_PASSWORD:?Set it to the password for the web app}
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["${DOCUMENTS:-./documents}:/documents:ro"]

  worker:
    <<: *pagehound
    command: [worker]
    environment: *settings

  mongodb:
    image: mongo:7.0
    restart: unless-stopped
    volumes: ["mongodb:/data/db"]

  elasticsearch:
    image: elasticsearch:8.19.4
    restart: unless-stopped
    environment:
      discovery.type: single-node
      xpack.security.enabled: "false"
      ES_JAVA_OPTS: -Xms1g -Xmx1g
    volumes: ["elasticsearch:/usr/share/elasticsearch/data"]

  redis:
    image: redis:7.0
    restart: unless-stopped
    command: [redis-server, --save, ""] # the queue is refilled from the catalog

volumes:
  mongodb:
  elasticsearch:
