package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.control.ControlClient;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.sysctl.SysctlNeeds;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.sys.Sysctl;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** One whole daemon, in this process, while its interfaces change under it. */
@ExtendWith(Isolated.class)
class DaemonTest {
    @TempDir
    Path folder;

    private final List<String> lines = Collections.synchronizedList(new ArrayList<>());
    private final CompletableFuture<Integer> exitStatus = new CompletableFuture<>();
    private Daemon daemon;

    private Daemon daemonOn(String... interfaces) {
        return Examples.daemon(
                Examples.config(
                        List.of(interfaces),
                        Mode.STAR,
                        1.5,
                        folder.resolve("state"),
                        folder.resolve("socket"),
                        Optional.of(Config.DEFAULT_METRICS)),
                new Log(lines::add));
    }

    private void start(String... interfaces) throws Exception {
        daemon = daemonOn(interfaces);
        new Thread(() -> exitStatus.complete(daemon.run())).start();
        Host.await("the daemon listens", () -> Files.exists(folder.resolve("socket")) || exitStatus.isDone());
    }

    @AfterEach
    void stop() throws Exception {
        if (daemon != null) {
            daemon.stop();
            assertThat(exitStatus.get(60, TimeUnit.SECONDS)).as("%s", lines).isZero();
            assertThat(folder.toFile().list()).containsExactly("state");
        }
    }

    private String status() throws Failure {
        return ControlClient.ask(folder.resolve("socket"), new Request(StatusReport.STATUS, Format.JSON))
                .replace("\"", "");
    }

    private void awaitStatus(String part) throws Exception {
        Host.await("the status has " + part, () -> status().contains(part));
    }

    @Test
    void anInterfaceIsWaitedForStepByStep() throws Exception {
        start("mesh0");
        awaitStatus("state:waiting,router_id:null");
        Host.ip("link add mesh0 type veth peer name far");
        awaitStatus("name:mesh0,state:down");
        Host.ip("link set far up", "link set mesh0 up");
        awaitStatus("state:no_address");
        Host.ip("address add 10.0.0.1/16 dev mesh0", "address add 10.9.0.1/32 dev mesh0");
        awaitStatus("announced:[10.0.0.1/32,10.9.0.1/32]");
        assertThat(status()).contains("router_id:10.0.0.1", "state:up,type:wired");
        assertThat(lines).doesNotHaveDuplicates().contains("waiting for mesh0: there is no such interface");
    }

    @Test
    void theIdStaysWhileItsAddressDoes() throws Exception {
        Host.addInterface("second", "10.0.0.2/32");
        start("first", "second");
        awaitStatus("router_id:10.0.0.2");
        Host.addInterface("first", "10.0.0.1/32");
        awaitStatus("announced:[10.0.0.1/32,10.0.0.2/32]");
        assertThat(status()).contains("router_id:10.0.0.2");

        Host.ip("address flush dev second");
        awaitStatus("router_id:10.0.0.1");
        assertThat(status()).contains("announced:[10.0.0.1/32]");
    }

    @Test
    void recreatingAnInterfaceLeaksNoSocket() throws Exception {
        start("mesh0");
        for (int round = 0; round < 20; round++) {
            Host.addInterface("mesh0", "10.0.0.1/32");
            awaitStatus("name:mesh0,state:up");
            assertThat(SysctlNeeds.ipv4("mesh0", "forwarding").read()).isEqualTo("1");
            assertThat(sockets("udp"))
                    .as("one for mesh0, one for the claim on the port")
                    .isEqualTo(2);
            Host.ip("link del mesh0");
            awaitStatus("name:mesh0,state:missing");
        }
        assertThat(sockets("udp")).isEqualTo(1);
        assertThat(sockets("packet")).isZero();
    }

    private static int sockets(String kind) throws IOException {
        return Files.readAllLines(Path.of("/proc/thread-self/net", kind)).size() - 1;
    }

    @Test
    void aDatagramThatMayHavePassedARouterIsCountedAndDropped() throws Exception {
        Host.addInterface("mesh0", "10.0.0.1/32");
        start("mesh0");
        awaitStatus("name:mesh0,state:up");
        for (int ttl : new int[] {254, 254, 255}) {
            Sysctl.of("net", "ipv4", "ip_default_ttl").write(Integer.toString(ttl));
            try (DatagramSocket sender = new DatagramSocket()) {
                sender.send(new DatagramPacket(
                        new byte[0], 0, IpAddresses.of(Examples.address(1).bytes()), Config.DEFAULT_PORT));
            }
        }
        awaitStatus("malformed:1,");
        assertThat(status()).contains("off_link:2}");
    }

    @Test
    void twoInterfacesThatHearEachOtherAreNotNeighbors() throws Exception {
        Host.addInterface("mesh0", "10.0.0.1/32");
        Host.ip("address add 10.0.0.2/32 dev mesh0-far");
        start("mesh0", "mesh0-far");
        Host.await("it hears itself", () -> status().matches("(?s).*,own:[1-9].*"));
        assertThat(status()).contains("neighbors:0,routes:0");
    }

    @Test
    void aPortInUseIsRefusedWithNothingChanged() throws Exception {
        try (DatagramChannel other = DatagramChannel.open()) {
            other.bind(new InetSocketAddress(Config.DEFAULT_PORT));
            assertThat(daemonOn("mesh0").run()).isEqualTo(1);
        }
        try (ServerSocketChannel other = ServerSocketChannel.open()) {
            other.bind(Config.DEFAULT_METRICS);
            assertThat(daemonOn("mesh0").run()).isEqualTo(1);
        }
        assertThat(lines)
                .satisfiesExactly(
                        udp -> assertThat(udp).contains("UDP port 61269", "in use"),
                        tcp -> assertThat(tcp).contains("127.0.0.1:61269", "in use", "--metrics"));
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void evenADaemonThatWaitsKeepsASecondOutOfItsNamespace() throws Exception {
        start("mesh0");
        Config elsewhere =
                Examples.config(List.of("mesh1"), Mode.STAR, 1.5, folder, folder.resolve("other"), Optional.empty());
        Daemon second = Examples.daemon(elsewhere, new Log(lines::add));
        second.stop();
        assertThat(second.run()).isEqualTo(1);
        assertThat(List.copyOf(lines)).anyMatch(line -> line.contains("UDP port 61269"));
    }

    @Test
    void aBugOnTheLoopLeavesTheRoutesForTheNextRun() throws Exception {
        Host.addInterface("mesh0", "10.0.0.1/32");
        Host.ip("route add 10.0.0.5 dev mesh0 proto 143");
        SysctlNeeds.ipv4("mesh0", "forwarding").write("0");
        // The router refuses this drift, which the command line would never have let through.
        Config broken =
                Examples.config(List.of("mesh0"), Mode.STAR, 0, folder, folder.resolve("socket"), Optional.empty());
        assertThat(Examples.daemon(broken, new Log(lines::add)).run()).isEqualTo(1);
        List<String> report = lines.stream()
                .dropWhile(line -> !line.startsWith("starmesh: internal error"))
                .toList();
        assertThat(report)
                .allMatch(line -> line.startsWith("starmesh: "))
                .anyMatch(line -> line.contains("Daemon.route"));
        assertThat(Host.ip("route")).contains("10.0.0.5");
        assertThat(SysctlNeeds.ipv4("mesh0", "forwarding").read()).isEqualTo("1");

        start("mesh0");
        stop();
        assertThat(Host.ip("route")).isEmpty();
        assertThat(SysctlNeeds.ipv4("mesh0", "forwarding").read()).isEqualTo("0");
    }
}
