# Stock PostgreSQL in front of two Alluvium shards. See docs/sharding.md.
name: alluvium-sharded

x-shard: &shard
  build:
    context: ../..
    dockerfile: docker/Dockerfile
  environment:
    POSTGRES_PASSWORD: ${SHARD_PASSWORD:?set SHARD_PASSWORD}
  restart: unless-stopped
  stop_grace_period: 2m

services:
  shard0:
    <<: *shard
    volumes:
      - shard0:/var/lib/alluvium
      - ./shard.sql:/docker-entrypoint-initdb.d/shard.sql:ro
  shard1:
    <<: *shard
    volumes:
      - shard1:/var/lib/alluvium
      - ./shard.sql:/docker-entrypoint-initdb.d/shard.sql:ro
  coordinator:
    image: postgres:15
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
      POSTGRES_INITDB_ARGS: --locale=C --encoding=UTF8
      SHARDS: shard0:5440,shard1:5440
      SHARD_PASSWORD: ${SHARD_PASSWORD:?set SHARD_PASSWORD}
    ports:
      - 127.0.0.1:5432:5432
    volumes:
      - coordinator:/var/lib/postgresql/data
      - ./coordinator.sql:/docker-entrypoint-initdb.d/coordinator.sql:ro
    depends_on:
      shard0:
        condition: service_healthy
      shard1:
        condition: service_healthy
    restart: unless-stopped

volumes:
  shard0:
  shard1:
  coordinator:
