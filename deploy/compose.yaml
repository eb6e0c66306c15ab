# A three-node NATS cluster and one container for each service.
#
#   export SERVICE_PASSWORD=... PRODUCER_PASSWORD=... CONSUMER_PASSWORD=... ROUTE_PASSWORD=... HTTP_PASSWORD=...
#   docker compose -f deploy/compose.yaml up --build --scale improve=4 --scale group=2
#
# Passwords go into URLs and NATS configuration, so use letters and digits.
name: linger

x-nats: &nats
  image: nats:2.15-alpine
  command: ["--config", "/etc/linger/cluster.conf"]
  restart: unless-stopped

x-nats-environment: &nats-environment
  CLIENT_LISTEN: '"0.0.0.0:4222"'
  CLUSTER_LISTEN: '"0.0.0.0:6222"'
  MONITOR_LISTEN: '"0.0.0.0:8222"'
  STORE_DIR: '"/data"'
  ROUTES: '["nats://route:${ROUTE_PASSWORD:?}@nats-1:6222", "nats://route:${ROUTE_PASSWORD:?}@nats-2:6222", "nats://route:${ROUTE_PASSWORD:?}@nats-3:6222"]'
  ROUTE_PASSWORD: '"${ROUTE_PASSWORD:?}"'
  SERVICE_PASSWORD: '"${SERVICE_PASSWORD:?}"'
  PRODUCER_PASSWORD: '"${PRODUCER_PASSWORD:?}"'
  CONSUMER_PASSWORD: '"${CONSUMER_PASSWORD:?}"'

x-service: &service
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    LINGER_SERVER: nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
    LINGER_USER: linger
    LINGER_PASSWORD: ${SERVICE_PASSWORD:?}
    LINGER_REPLICAS: "3"
    LINGER_HTTP: 0.0.0.0:8080
    LINGER_HTTP_PASSWORD: ${HTTP_PASSWORD:?}
    LINGER_LOG_FORMAT: json

services:
  nats-1:
    <<: *nats
    environment: {<<: *nats-environment, NODE_NAME: nats-1}
    volumes: ["./nats:/etc/linger:ro", "nats-1:/data"]
    ports: ["127.0.0.1:4222:4222"]
  nats-2:
    <<: *nats
    environment: {<<: *nats-environment, NODE_NAME: nats-2}
    volumes: ["./nats:/etc/linger:ro", "nats-2:/data"]
    ports: ["127.0.0.1:4223:4222"]
  nats-3:
    <<: *nats
    environment: {<<: *nats-environment, NODE_NAME: nats-3}
    volumes: ["./nats:/etc/linger:ro", "nats-3:/data"]
    ports: ["127.0.0.1:4224:4222"]

  ingest: {<<: *service, command: [service, ingest]}
  group: {<<: *service, command: [service, group]}
  curve: {<<: *service, command: [service, curve]}
  improve: {<<: *service, command: [service, improve]}
  exact: {<<: *service, command: [service, exact]}
  track: {<<: *service, command: [service, track, --without-group]}
  web: {<<: *service, command: [service, web], ports: ["127.0.0.1:8080:8080"]}

volumes: {nats-1: {}, nats-2: {}, nats-3: {}}
