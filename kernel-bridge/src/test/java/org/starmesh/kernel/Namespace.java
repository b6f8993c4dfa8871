package org.starmesh.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Assumptions;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Poller;

/** A fresh network namespace. Sockets, sysctls and child processes follow the namespace that the thread is in. */
public final class Namespace implements AutoCloseable {
    private static final int CLONE_NEWNET = 0x40000000;
    private static final int O_CLOEXEC = 0x80000;
    private static final String CURRENT = "/proc/thread-self/ns/net";

    private final int outer;
    private final int own;

    private static final class Calls {
        static {
            Native.register(Calls.class, Platform.C_LIBRARY_NAME);
        }

        static native int unshare(int flags);

        static native int setns(int descriptor, int type);

        static native int open(String path, int flags);

        static native int close(int descriptor);
    }

    /** Creates the namespace and moves this thread into it. Closing moves the thread back. */
    public Namespace() {
        outer = Calls.open(CURRENT, O_CLOEXEC);
        require(Calls.unshare(CLONE_NEWNET) == 0, "making a network namespace needs root");
        own = Calls.open(CURRENT, O_CLOEXEC);
    }

    public static void require(boolean condition, String reason) {
        if ("true".equals(System.getenv("CI"))) {
            assertThat(condition).as(reason).isTrue();
        }
        Assumptions.assumeTrue(condition, reason);
    }

    public void enter() {
        assertThat(Calls.setns(own, CLONE_NEWNET)).isZero();
    }

    /** A path that ip(8) accepts after "netns". */
    public String path() {
        return "/proc/" + ProcessHandle.current().pid() + "/fd/" + own;
    }

    /** Enters the namespace and runs the commands of ip(8) there. */
    public String ip(String... commands) throws Exception {
        enter();
        Process process = new ProcessBuilder("sh", "-c", "PATH=$PATH:/usr/sbin:/sbin; exec ip -batch -")
                .redirectErrorStream(true)
                .start();
        try (var input = process.getOutputStream()) {
            input.write((String.join("\n", commands) + "\n").getBytes(StandardCharsets.UTF_8));
        }
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        int status = process.waitFor();
        require(status != 127, "iproute2 is not installed");
        assertThat(status).as(output).isZero();
        return output;
    }

    public NetDevice device(String name) throws KernelException {
        enter();
        try (RouteNetlink netlink = RouteNetlink.open()) {
            return netlink.devices().stream()
                    .filter(device -> device.name().equals(name))
                    .findFirst()
                    .orElseThrow();
        }
    }

    public static InetAddress address(String literal) throws UnknownHostException {
        return InetAddress.getByName(literal);
    }

    public static void awaitReadable(int descriptor) throws KernelException {
        assertThat(Poller.readable(new int[] {descriptor}, 10_000))
                .as("something to read")
                .isNotEmpty();
    }

    @Override
    public void close() {
        assertThat(Calls.setns(outer, CLONE_NEWNET)).isZero();
        Calls.close(outer);
        Calls.close(own);
    }
}
