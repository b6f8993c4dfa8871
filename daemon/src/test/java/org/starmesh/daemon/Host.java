package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** The machine as a test sees it. */
public final class Host {
    private Host() {}

    public static void require(boolean available, String otherwise) {
        if (!available && "true".equals(System.getenv("CI"))) {
            throw new AssertionError(otherwise);
        }
        assumeTrue(available, otherwise);
    }

    public static String sh(String script) throws IOException, InterruptedException {
        Process shell = new ProcessBuilder("sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin\n" + script)
                .redirectErrorStream(true)
                .start();
        String said = new String(shell.getInputStream().readAllBytes(), UTF_8).strip();
        require(shell.waitFor() != 127, "a tool is missing: " + said);
        assertThat(shell.exitValue()).as("%s: %s", script, said).isZero();
        return said;
    }

    public static String ip(String... commands) throws IOException, InterruptedException {
        return sh("ip " + String.join("\nip ", commands));
    }

    /** A running interface with an address, whose other end is NAME-far. */
    public static void addInterface(String name, String address) throws IOException, InterruptedException {
        ip(
                "link add " + name + " type veth peer name " + name + "-far",
                "address add " + address + " dev " + name,
                "link set " + name + "-far up",
                "link set " + name + " up");
    }

    public static void await(String what, Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(90);
        while (!condition.call()) {
            assertThat(deadline - System.nanoTime())
                    .as("time left to see that " + what)
                    .isPositive();
            Thread.sleep(10);
        }
    }
}
