package org.starmesh.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The machine and the build's products, as a test sees them. */
final class Host {
    static final String VERSION = System.getProperty("starmesh.version");
    static final Path CHECKOUT = Path.of("..").toAbsolutePath().normalize();

    private static final long PATIENCE_SECONDS = 180;

    record Result(int status, String output) {}

    interface Check {
        void run() throws Exception;
    }

    private Host() {}

    /** Scripts have $CHECKOUT, $DEB and $TARBALL, this JVM's Java, and the tools that bin/test has unpacked. */
    static ProcessBuilder command(List<String> words) {
        ProcessBuilder builder = new ProcessBuilder(words).redirectErrorStream(true);
        Map<String, String> environment = builder.environment();
        String tools =
                environment.getOrDefault("XDG_CACHE_HOME", environment.get("HOME") + "/.cache") + "/starmesh/tools/usr";
        environment.put("PATH", tools + "/bin:" + tools + "/sbin:" + environment.get("PATH") + ":/usr/sbin:/sbin");
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        environment.put("LC_ALL", "C.UTF-8");
        environment.put("CHECKOUT", CHECKOUT.toString());
        environment.put("DEB", CHECKOUT + "/packaging/target/starmesh_" + VERSION + "_all.deb");
        environment.put("TARBALL", CHECKOUT + "/packaging/target/starmesh-" + VERSION + ".tar.gz");
        environment.remove("DOCKER_CONTEXT");
        return builder;
    }

    /** Output goes through a file, since a pipe would stay open while the script's background processes run. */
    static Result attempt(List<String> prefix, String script) throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(prefix);
        words.addAll(List.of("bash", "-e", "-o", "pipefail", "-c", script));
        Path output = Files.createTempFile("starmesh-test", "");
        try {
            Process shell = command(words).redirectOutput(output.toFile()).start();
            shell.getOutputStream().close();
            if (!shell.waitFor(15, TimeUnit.MINUTES)) {
                shell.destroyForcibly().waitFor();
            }
            return new Result(shell.exitValue(), new String(Files.readAllBytes(output), UTF_8).strip());
        } finally {
            Files.delete(output);
        }
    }

    static String sh(List<String> prefix, String script) throws IOException, InterruptedException {
        Result result = attempt(prefix, script);
        assertThat(result.status()).as("%s%n%s", script, result.output()).isZero();
        return result.output();
    }

    static String sh(String script) throws IOException, InterruptedException {
        return sh(List.of(), script);
    }

    /** Requires that the shell command {@code probe} succeeds. */
    static void require(String probe, String otherwise) throws IOException, InterruptedException {
        require(attempt(List.of(), probe).status() == 0, otherwise);
    }

    /** Skips a test that this machine cannot run, saying why. Under CI the test fails instead. */
    static void require(boolean available, String otherwise) {
        if (!available && "true".equals(System.getenv("CI"))) {
            throw new AssertionError(otherwise);
        }
        assumeTrue(available, otherwise);
    }

    static void requireTools(String... programs) throws IOException, InterruptedException {
        for (String program : programs) {
            require("command -v " + program, "this needs " + program + ", which bin/test fetches");
        }
    }

    static void requireRoot() throws IOException, InterruptedException {
        require("unshare --net --mount --pid --fork true", "this needs root, for namespaces");
    }

    /** Repeats the assertions until they hold, and throws their last failure if they never do. */
    static void eventually(Check check) throws Exception {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        while (true) {
            try {
                check.run();
                return;
            } catch (AssertionError notYet) {
                if (System.nanoTime() - deadline > 0) {
                    throw notYet;
                }
                Thread.sleep(300);
            }
        }
    }
}
