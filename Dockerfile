# The service alone: it needs DATABASE_URL. docker-compose.yml gives it one.

FROM node:22-bookworm-slim AS node

FROM rust:1.95-bookworm AS build
# build.rs runs npm to make the web page.
COPY --from=node /usr/local/bin/node /usr/local/bin/
COPY --from=node /usr/local/lib/node_modules/npm /usr/local/lib/node_modules/npm
RUN ln -s ../lib/node_modules/npm/bin/npm-cli.js /usr/local/bin/npm
WORKDIR /source
COPY . .
RUN GEO3DML_REQUIRE_PAGE=1 cargo build --release --locked

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 geo3dml \
    && install --directory --owner geo3dml /var/lib/geo3dml
COPY --from=build /source/target/release/geo3dml /usr/local/bin/
USER 10001
ENV GEO3DML_LISTEN=0.0.0.0:8080 GEO3DML_DATA_DIR=/var/lib/geo3dml
VOLUME /var/lib/geo3dml
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["curl", "--fail", "--silent", "--noproxy", "*", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["geo3dml"]
CMD ["serve"]
