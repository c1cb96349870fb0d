# Two replicas behind nginx, with Redis as their cache: docker compose up --build
x-replica: &replica
  build: .
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  restart: unless-stopped
  environment:
    COEXIST_REDIS_URL: redis://redis:6379/0
    COEXIST_URL_PREFIX: ${COEXIST_URL_PREFIX:-}
  depends_on: [redis]

services:
  replica1: *replica
  replica2: *replica

  redis:
    image: redis:7-alpine
    # Only a cache: nothing is saved, and what was used longest ago makes room.
    command: [redis-server, --save, "", --maxmemory, 256mb, --maxmemory-policy, allkeys-lru]
    read_only: true
    restart: unless-stopped

  nginx:
    image: nginx:stable-alpine
    ports: ["8080:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    read_only: true
    tmpfs: [/tmp]
    restart: unless-stopped
    # nginx looks the replicas up when it starts, so it starts again when they are replaced.
    depends_on:
      replica1: { condition: service_healthy, restart: true }
      replica2: { condition: service_healthy, restart: true }
