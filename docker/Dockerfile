# Build from the repository's root: docker build -f docker/Dockerfile -t alluvium .

# The run-time dependencies. SQLite's addon is compiled here if no prebuilt one can be fetched.
FROM node:26-trixie-slim AS dependencies
RUN apt-get update -qq && apt-get install -qq --no-install-recommends g++ make python3
WORKDIR /opt/alluvium
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts \
    && npm_package_config_node_gyp_nodedir=/usr/local npm rebuild better-sqlite3 \
    && cd node_modules/better-sqlite3 \
    && rm -rf deps build/Release/obj build/Release/obj.target build/Release/sqlite3.a

# The same files as the npm package has.
FROM node:26-trixie-slim AS package
WORKDIR /source
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm pack --silent && tar -xzf alluvium-*.tgz

FROM node:26-trixie-slim
# Init scripts are written for psql. Tini passes signals on, also before the server can handle them.
RUN apt-get update -qq \
    && apt-get install -qq --no-install-recommends postgresql-client tini xz-utils zstd \
    && rm -rf /var/lib/apt/lists/*
COPY --from=dependencies /opt/alluvium/node_modules /opt/alluvium/node_modules
COPY --from=package /source/package /opt/alluvium
COPY docker/entrypoint.sh docker/health-check.js /opt/alluvium/docker/
RUN cd /opt/alluvium \
    && chmod -R a+rX package.json dist docker \
    && chmod 755 dist/server/cli.js docker/entrypoint.sh \
    && ln -s /opt/alluvium/dist/server/cli.js /usr/local/bin/alluvium \
    && mkdir /docker-entrypoint-initdb.d \
    && install -d -o node -g node /var/lib/alluvium
ENV NODE_ENV=production ALLUVIUM_DATA=/var/lib/alluvium/data ALLUVIUM_HOST=0.0.0.0
ENV PGHOST=127.0.0.1 PGPORT=5440
# The user `node`, by number so that an orchestrator can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/alluvium
VOLUME /var/lib/alluvium
EXPOSE 5440 5441
HEALTHCHECK --interval=10s --timeout=5s --start-period=10m CMD ["node", "/opt/alluvium/docker/health-check.js"]
STOPSIGNAL SIGTERM
ENTRYPOINT ["tini", "--", "/opt/alluvium/docker/entrypoint.sh"]
CMD ["serve"]
