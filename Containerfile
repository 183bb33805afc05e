# A small image that runs `wayword build` and `wayword serve` without root. See docs/nightly/nightly.md.
#
#     podman build --tag wayword .

FROM rust:1-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked && strip target/release/wayword

FROM debian:bookworm-slim
# Live data is fetched over HTTPS.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /source/target/release/wayword /usr/local/bin/
RUN install --directory --owner 65532 --group 65532 /data
USER 65532:65532
WORKDIR /data
EXPOSE 8080
ENTRYPOINT ["wayword"]
CMD ["--help"]
