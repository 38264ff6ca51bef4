FROM debian:13-slim AS build
WORKDIR /src
COPY scripts/install-packages scripts/
RUN scripts/install-packages build package
COPY . .
RUN scripts/build && cd build && cpack

FROM debian:13-slim
COPY --from=build /src/build/idngate_*.deb /tmp/
RUN apt-get update -qq \
 && apt-get install -qq --yes --no-install-recommends /tmp/idngate_*.deb xz-utils \
 && rm -rf /tmp/idngate_*.deb /var/lib/apt/lists/* /var/cache/apt/* \
 && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin idngate \
 && install -d -o idngate /var/lib/idngate \
 && install -d /etc/idngate \
 && cp -r /usr/share/idngate/policies /etc/idngate/
COPY docker/unpack-policies /usr/local/bin/

# Mount your own policies over IDNGATE_POLICIES.
ENV IDNGATE_LISTEN=0.0.0.0:8080 \
    IDNGATE_POLICIES=/etc/idngate/policies \
    IDNGATE_STORE=/var/lib/idngate/bundles.db
VOLUME /var/lib/idngate
USER 10001
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["idngate", "health"]
ENTRYPOINT ["idngate"]
CMD ["serve"]
