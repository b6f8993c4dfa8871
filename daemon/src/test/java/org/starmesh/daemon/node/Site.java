package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.starmesh.core.Action;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.AnnouncedPrefix;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.sysctl.RelaySysctls;
import org.starmesh.daemon.sysctl.SysctlJournal;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.Sysctl;
import org.starmesh.text.Log;

/** A network namespace, and a node in it that takes its turns on the test's thread. Each call enters the namespace. */
final class Site {
    private static final int CLONE_NEWNET = 0x40000000;
    private static final int CAP_NET_RAW_BIT = 1 << 13;

    final List<String> lines = new CopyOnWriteArrayList<>();
    final Log log = new Log(lines::add);
    final List<Action> changes = new ArrayList<>();
    final Config.Builder config = new Config.Builder();
    final Path folder;
    Node node;
    private final int namespace;
    private final Deque<AutoCloseable> taken = new ArrayDeque<>();

    Site(Path folder) throws Exception {
        this.folder = Files.createDirectories(folder);
        Host.require(libc("unshare", CLONE_NEWNET) == 0, "a network namespace needs root");
        namespace = libc("open", "/proc/thread-self/ns/net", 0);
        sh("""
                ip link set lo up; cd /proc/sys/net
                echo 0 >ipv4/ip_forward; echo 0 >ipv6/conf/default/accept_dad
                """);
        routeOn("mesh*");
    }

    private static int libc(String function, Object... arguments) {
        return NativeLibrary.getInstance("c").getFunction(function).invokeInt(arguments);
    }

    /** Capabilities belong to a thread. One that is taken from the effective set alone can be put back. */
    static void allowPacketSockets(boolean allowed) {
        int[] version3 = {0x20080522, 0};
        int[] sets = new int[6];
        assertThat(libc("capget", version3, sets)).isZero();
        sets[0] = allowed ? sets[0] | CAP_NET_RAW_BIT : sets[0] & ~CAP_NET_RAW_BIT;
        assertThat(libc("capset", version3, sets)).isZero();
    }

    static Prefix prefix(String text) throws IOException {
        String[] parts = text.split("/", -1);
        return new Prefix(Addresses.of(InetAddress.getByName(parts[0])), Integer.parseInt(parts[1]));
    }

    void enter() {
        assertThat(libc("setns", namespace, CLONE_NEWNET)).isZero();
    }

    String sh(String script) throws Exception {
        enter();
        return Host.sh(script);
    }

    String ip(String... commands) throws Exception {
        enter();
        return Host.ip(commands);
    }

    String sysctl(String family, String scope, String name) throws IOException {
        enter();
        return Sysctl.of("net", family, "conf", scope, name).read();
    }

    String everySysctl() throws Exception {
        return sh("grep -rs . /proc/sys/net/ipv4/conf /proc/sys/net/ipv6/conf || true");
    }

    boolean reaches(String address) throws Exception {
        return sh("ping -c1 -W0.2 " + address + " >/dev/null 2>&1 && echo yes || echo no")
                .equals("yes");
    }

    /** A cable whose two ends have the same name. */
    void connect(Site other, String name) throws Exception {
        ip(
                "link add %s type veth peer name %s netns /proc/%d/fd/%d"
                        .formatted(name, name, ProcessHandle.current().pid(), other.namespace),
                "link set " + name + " up");
        other.ip("link set " + name + " up");
    }

    void routeOn(String... patterns) {
        config.interfaces = Arrays.stream(patterns).map(NamePattern::new).toList();
    }

    void announce(String... prefixes) throws IOException {
        List<AnnouncedPrefix> announced = new ArrayList<>();
        for (String each : prefixes) {
            announced.add(AnnouncedPrefix.of(prefix(each)));
        }
        config.set(DaemonSettings.ANNOUNCE, announced);
    }

    void start() throws Exception {
        enter();
        RouteNetlink netlink = take(RouteNetlink.open());
        RelaySysctls sysctls = new RelaySysctls(SysctlJournal.open(folder.resolve("journal"), log), log);
        Node.Handles kernel =
                new Node.Handles(netlink, take(KernelEvents.open(netlink)), take(DescriptorSet.open()), sysctls);
        node = take(new Node(config.build(), kernel, take(StateFile.open(folder, log)), log));
        node.listen(changes::add);
        turn();
    }

    private <T extends AutoCloseable> T take(T resource) {
        taken.push(resource);
        return resource;
    }

    void turn() throws IOException {
        if (node != null) {
            enter();
            node.turn();
        }
    }

    void reload() throws IOException {
        node.reconfigure(config.build());
        turn();
    }

    Snapshot snapshot() {
        return node.snapshot(Snapshot.Detail.SUMMARY);
    }

    KernelStatus findings() {
        enter();
        return node.findings();
    }

    /** Our routes of both families, as the kernel has them. */
    String routes() throws Exception {
        String ours = " route show table all proto " + config.get(DaemonSettings.KERNEL_PROTOCOL);
        return ip("-4" + ours, "-6" + ours);
    }

    void stop() throws Exception {
        enter();
        node.withdraw();
        suspend();
    }

    void suspend() throws Exception {
        enter();
        node = null;
        while (!taken.isEmpty()) {
            taken.pop().close();
        }
    }

    void close() throws Exception {
        suspend();
        libc("close", namespace);
    }
}
