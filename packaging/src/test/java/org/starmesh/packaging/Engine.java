package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.testcontainers.DockerClientFactory;

/** The tests' own Docker engine, with the image "starmesh" built. It starts once, and ends with the JVM. */
final class Engine {
    private static Process engine;
    private static boolean ready;

    private Engine() {}

    static synchronized void require() throws Exception {
        Host.requireRoot();
        Host.requireTools("dockerd", "containerd", "runc", "iptables", "nft", "tc", "ping");
        if (engine == null) {
            start();
            ready = true;
        }
        assertThat(ready).as("the engine started for an earlier test").isTrue();
    }

    private static void start() throws Exception {
        String address = System.getenv("DOCKER_HOST");
        assertThat(address).as("DOCKER_HOST, as the pom sets it").startsWith("unix:///tmp/starmesh-docker-");
        Path folder = Files.createTempDirectory("starmesh-docker");
        Path log = Path.of("target/docker-engine.log");
        engine = Host.command(List.of(
                        Host.CHECKOUT + "/docker/testing/engine",
                        folder.toString(),
                        address.substring("unix://".length())))
                .redirectOutput(log.toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(folder)));
        Host.eventually(() -> {
            if (!engine.isAlive()) {
                throw new IllegalStateException("the engine ended: " + Files.readString(log));
            }
            Host.sh("docker version");
        });
        assertThat(DockerClientFactory.instance().getTransportConfig().getDockerHost())
                .as("the engine that Testcontainers chose")
                .hasToString(address);
        assertThat(Host.sh("""
                        cd "$CHECKOUT"
                        docker/testing/base-image --node | docker import - base
                        docker build --network none --build-arg BASE=base -f docker/Dockerfile -t starmesh .
                        """)).contains("Successfully tagged");
    }

    /** Runs the script in the engine's network namespace, from which the containers can be reached. */
    static String sh(String script) throws IOException, InterruptedException {
        return Host.sh(List.of("nsenter", "--net", "--target", Long.toString(engine.pid())), script);
    }

    private static void stop(Path folder) {
        try {
            engine.getOutputStream().close();
            engine.onExit().join();
            Files.delete(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
