# One server. See docs/deployment.md.
name: alluvium

services:
  alluvium:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: alluvium
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
      POSTGRES_USER: ${POSTGRES_USER:-postgres}
      POSTGRES_DB: ${POSTGRES_DB:-}
      # The name under which other services reach the SDK's port.
      ALLUVIUM_ALLOW_HOST: alluvium
    ports:
      - 127.0.0.1:5440:5440
      - 127.0.0.1:5441:5441
    volumes:
      - data:/var/lib/alluvium
    restart: unless-stopped
    # A stop writes a checkpoint. If it is cut short, nothing is lost, but the next start replays the log.
    stop_grace_period: 2m

volumes:
  data:
