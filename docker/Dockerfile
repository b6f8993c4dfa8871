# Build it from the top of the checkout, after bin/package:
#   docker build -f docker/Dockerfile -t starmesh .
ARG BASE=debian:12-slim
FROM $BASE

# The daemon needs only Java. The other packages are for troubleshooting, and for the example's lossy links.
COPY bin/install-tools /usr/local/sbin/
# Java's package fails to install without the folder for manual pages, which a slim base image lacks.
RUN mkdir -p /usr/share/man/man1 && \
    install-tools openjdk-17-jre-headless iproute2 iputils-ping nftables && rm -rf /var/lib/apt/lists/*

ADD packaging/target/starmesh-*.tar.gz /opt/
RUN ln -s /opt/starmesh-*/bin/starmesh /usr/local/bin/starmesh && /opt/starmesh-*/lib/starmesh/prepare

# The check asks /health from bash, because "starmesh status" would start a JVM each time.
HEALTHCHECK --start-period=1m CMD ["bash", "-c", \
    "exec 3<>/dev/tcp/127.0.0.1/61269 && printf 'GET /health HTTP/1.0\\r\\n\\r\\n' >&3 && read -r _ status _ <&3 && [ $status = 200 ]"]
ENTRYPOINT ["starmesh"]
CMD ["run", "eth*"]
