# Run this in the repository's root: docker build -f deploy/Dockerfile -t flink-fleet-exporter:0.2.0 .
ARG NODE_IMAGE=node:22-bookworm-slim

FROM ${NODE_IMAGE} AS kerberos
RUN apt-get update && apt-get install -y --no-install-recommends g++ libkrb5-dev make python3
WORKDIR /kerberos
# The addon is compiled against the image's own headers, so that only the package is downloaded.
RUN npm install --prefix . --ignore-scripts --no-audit --no-fund kerberos@7.1.0 \
 && npm_config_nodedir="$(node -p 'path.resolve(process.execPath, "../..")')" npm_config_build_from_source=true npm rebuild kerberos

FROM ${NODE_IMAGE} AS build
WORKDIR /build
COPY package.json package-lock.json tsconfig.json tsconfig.build.json ./
COPY scripts/ensure.mjs scripts/
COPY src src
RUN node scripts/ensure.mjs install build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${NODE_IMAGE}
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends ca-certificates krb5-user libgssapi-krb5-2 \
 && rm -rf /var/lib/apt/lists/* \
 && ln -s /opt/flink-fleet-exporter/dist/main.js /usr/local/bin/flink-fleet-exporter \
 && install -d -o 1000 -g 1000 /var/lib/flink-fleet-exporter
COPY --from=kerberos /kerberos/node_modules /opt/node_modules
COPY --from=build /build/node_modules /opt/flink-fleet-exporter/node_modules
COPY --from=build /build/package.json /opt/flink-fleet-exporter/
COPY --from=build /build/dist /opt/flink-fleet-exporter/dist
COPY docs/runbooks.md /opt/flink-fleet-exporter/docs/
# Half of these threads can look up host names at a time.
ENV UV_THREADPOOL_SIZE=32
# The user is numeric, so that Kubernetes can verify that it is not root.
USER 1000:1000
WORKDIR /var/lib/flink-fleet-exporter
EXPOSE 10449
ENTRYPOINT ["flink-fleet-exporter", "--web.listen-address=:10449", "--storage.path=/var/lib/flink-fleet-exporter"]
