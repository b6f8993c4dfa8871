package org.starmesh.lab.wifi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.rig.Layouts.line;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.node.StatusClient;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.text.input.JsonValue;

/** Real packets through ns-3's 802.11. Nothing here needs the model to keep up with the clock. */
class WifiIT {
    private static final Duration LIMIT = Duration.ofSeconds(90);
    private static final int LAST = 3;
    private static final int WANDERER = 4;
    private static final Places APART = line(0, 110, 220, 330, 2000);
    private static final Places JOINED = line(0, 110, 220, 330, 400);

    @BeforeEach
    void needsNs3() {
        Needs.lab(Tool.GXX, Tool.NS3, Tool.IPERF3);
        if (!Files.exists(Path.of("/dev/net/tun"))) {
            Needs.cannotRun("there is no /dev/net/tun; load the module tun");
        }
    }

    @Test
    void starmeshRelaysAlongALineAndFindsANodeThatComesIntoRange() {
        try (WifiMesh wifi = WifiMesh.start(new DaemonSetup(DaemonKind.STAR, false), APART, 1)) {
            assertRelayed(wifi, new Pair(0, LAST));
            assertThat(framesHeard(wifi, 0)).isPositive();
            assertThat(framesHeard(wifi, WANDERER)).isZero();
            assertThat(wifi.air().controlTraffic().frames()).isPositive();

            wifi.moveTo(JOINED);

            assertRelayed(wifi, new Pair(WANDERER, 0));
            assertThat(wifi.routeChanges()).isPositive();
        }
    }

    @Test
    void theRadiosReportTheirStationsToTheDaemons() {
        try (WifiMesh wifi = WifiMesh.start(new DaemonSetup(DaemonKind.STAR, false, true), line(0, 100), 1);
                UdpFlows traffic = UdpFlows.start(wifi.mesh().nodes(), List.of(new Pair(0, 1)), 50)) {
            Supplier<Stream<JsonValue>> links =
                    () -> StatusClient.ask(wifi.mesh().node(0), "neighbors").stream()
                            .flatMap(reply -> reply.get("neighbors").items().stream());
            assertThat(Wait.until(
                            LIMIT,
                            () -> traffic.hasDeliveredSince(new Pair(0, 1), 0)
                                    && links.get()
                                            .map(link -> link.get("speed_source"))
                                            .anyMatch(source -> source.isPresent()
                                                    && source.asString().equals("report"))))
                    .isTrue();

            assertThat(links.get().findAny().orElseThrow().get("signal_dbm").asLong())
                    .isBetween(-90L, -78L);
        }
    }

    @Test
    void theOracleFollowsAMoveAndNoFrameJumpsTheLine() {
        try (WifiMesh wifi = WifiMesh.start(new DaemonSetup(DaemonKind.ORACLE, false), APART, 1)) {
            wifi.moveTo(JOINED);
            assertRelayed(wifi, new Pair(0, WANDERER));

            Mesh mesh = wifi.mesh();
            mesh.node(0).namespace().ip("route replace " + mesh.node(LAST).address() + " dev mesh0");
            Pair direct = new Pair(0, LAST);
            Pair relayed = new Pair(0, WANDERER);
            try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), List.of(direct, relayed), 10)) {
                // Both flows share the sender's queue, so by then some ten direct packets have been on the air.
                double later = Wait.now() + 1;
                assertThat(Wait.until(LIMIT, () -> traffic.hasDeliveredSince(relayed, later)))
                        .isTrue();
                assertThat(traffic.hops(direct)).isZero();
            }
        }
    }

    /**
     * Each receiver overhears the frames for the other, and the two flows' 802.11 sequence numbers advance together.
     */
    @Test
    void aRetryIsNotTakenForADuplicateOfAnOverheardFrame() {
        try (WifiMesh wifi = WifiMesh.start(new DaemonSetup(DaemonKind.ORACLE, false), line(0, 130, -130), 1);
                UdpFlows traffic = UdpFlows.start(wifi.mesh().nodes(), List.of(new Pair(0, 1), new Pair(0, 2)), 50)) {
            double later = Wait.now() + 6;
            assertThat(Wait.until(LIMIT, () -> traffic.hasDeliveredSince(new Pair(0, 1), later)))
                    .isTrue();
            assertThat(traffic.finishLingering(WifiMesh.LINGER_SECONDS).deliveredShare())
                    .isGreaterThan(0.98);
        }
    }

    @Test
    void theBenchmarkReportsTransfersAndLateness() {
        try (Lab lab = Lab.open()) {
            ChildProcess busy = lab.start(
                    List.of(
                            Launcher.path(),
                            "benchmark",
                            "busy",
                            "oracle",
                            "--nodes=3",
                            "--settle=0",
                            "--seconds=5",
                            "--json"),
                    "");
            busy.awaitExit(Duration.ofMinutes(5));
            JsonValue result = JsonValue.parse(busy.result());

            assertThat(result.get("each_mbit_s").items()).hasSize(4);
            assertThat(result.get("mbit_s").asDouble())
                    .as("no faster than 802.11g")
                    .isStrictlyBetween(0.0, 54.0);
            assertThat(result.get("delivered_percent").asDouble()).isPositive();
            assertThat(result.get("late_percent").asDouble()).isBetween(0.0, 100.0);
        }
    }

    @Test
    void theModelRefusesWhatItDoesNotUnderstand() {
        try (Lab lab = Lab.open()) {
            Namespace namespace = lab.addNamespace("air");
            List<String> model = List.of(
                    "ip",
                    "netns",
                    "exec",
                    namespace.name(),
                    WifiProgram.compiled(namespace).toString(),
                    "1",
                    "2",
                    "9");
            Map.of(
                            "loss 0 2 60\n", "a node must be from 0 to 1, not '2'",
                            "loss 0 1 nan\n", "a loss must be from 0 to 200, not 'nan'",
                            "loss 0 1\n", "'loss 0 1' is not",
                            "tot", "ends in the middle of 'tot'")
                    .forEach((input, complaint) -> {
                        ChildProcess child = lab.start(model, input);

                        assertThat(child.awaitExit()).isEqualTo(2);
                        assertThat(child.err()).hasLineCount(1).contains(complaint);
                    });
        }
    }

    private static void assertRelayed(WifiMesh wifi, Pair flow) {
        try (UdpFlows traffic = UdpFlows.untilDelivered(wifi.mesh().nodes(), List.of(flow), 5)) {
            Wait.until(LIMIT, () -> {
                wifi.mesh().requireLiveDaemons();
                return traffic.hops(flow) > 0;
            });
            assertThat(traffic.hops(flow)).as("the hops of %s", flow).isGreaterThan(1);
        }
    }

    private static long framesHeard(WifiMesh wifi, int node) {
        String link = wifi.mesh().node(node).namespace().run("ip", "-json", "-stats", "link", "show", "mesh0");
        return JsonValue.parse(link)
                .items()
                .get(0)
                .get("stats64")
                .get("rx")
                .get("packets")
                .asLong();
    }
}
