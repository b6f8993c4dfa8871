package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.NativeLibrary;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Assumptions;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Sysctl;

/**
 * Two fresh namespaces and a veth pair, from "near" at 10.0.0.1/32 to "far" at 10.0.0.2/32. The thread that made it
 * stays at the near end until it is closed.
 */
final class Cable implements AutoCloseable {
    static final String NEAR_MAC = "02:00:00:00:00:01";
    static final String FAR_MAC = "02:00:00:00:00:02";

    private static final int NEW_NETWORK = 0x40000000;

    private final int home = currentNamespace();
    private final int far = newNamespace();
    private final int near = newNamespace();

    Cable() throws Exception {
        shell("ip link add near address %s type veth peer name far address %s netns /proc/%d/fd/%d"
                .formatted(NEAR_MAC, FAR_MAC, ProcessHandle.current().pid(), far));
        configure("near", 1, 2);
        atFarEnd(() -> configure("far", 2, 1));
        awaitRunning("near");
        atFarEnd(() -> awaitRunning("far"));
    }

    static int libc(String function, Object... arguments) {
        return NativeLibrary.getInstance("c").getFunction(function).invokeInt(arguments);
    }

    <T> T atFarEnd(Callable<T> work) throws Exception {
        enter(far);
        try {
            return work.call();
        } finally {
            enter(near);
        }
    }

    String shell(String script) throws Exception {
        Process shell = new ProcessBuilder("sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin; { " + script + "; } 2>&1").start();
        String said = new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        need(shell.waitFor() != 127, said);
        assertThat(shell.exitValue()).as(script + ": " + said).isZero();
        return said.strip();
    }

    NetDevice link(String name) throws KernelException {
        try (RouteNetlink netlink = RouteNetlink.open()) {
            return netlink.devices().stream()
                    .filter(each -> name.equals(each.name()))
                    .findAny()
                    .orElseThrow();
        }
    }

    String awaitRunning(String name) throws Exception {
        return shell("timeout 10 sh -c 'until ip link show " + name + " | grep -q \"state UP\"; do :; done'");
    }

    private String configure(String name, int own, int other) throws Exception {
        for (String scope : List.of("all", name)) {
            Sysctl.of("net", "ipv4", "conf", scope, "rp_filter").write("0");
        }
        return shell(("ip link set NAME up; ip address add 10.0.0." + own + "/32 dev NAME; ip route add 10.0.0." + other
                        + " dev NAME; ip address add fd00::" + own + "/64 dev NAME nodad")
                .replace("NAME", name));
    }

    static void need(boolean met, String otherwise) {
        assertThat(met || !"true".equals(System.getenv("CI"))).as(otherwise).isTrue();
        Assumptions.assumeTrue(met, otherwise);
    }

    private static int newNamespace() {
        need(libc("unshare", NEW_NETWORK) == 0, "network namespaces need root");
        return currentNamespace();
    }

    private static int currentNamespace() {
        return libc("open", "/proc/thread-self/ns/net", 0);
    }

    private static void enter(int namespace) {
        assertThat(libc("setns", namespace, NEW_NETWORK)).isZero();
    }

    @Override
    public void close() {
        enter(home);
        List.of(home, far, near).forEach(descriptor -> libc("close", descriptor));
    }
}
