package org.starmesh.lab.links;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.Iperf;
import org.starmesh.lab.traffic.UdpFlows;

/** Daemons route around links that have failed, and keep links that are only lossy, busy or paused. */
class LinkSensingIT {
    private static final int HELLO_GAP_SECONDS = 5;
    private static final MeshLayout RING = MeshLayout.ring(5);
    private static final MeshLayout TRIANGLE = MeshLayout.ring(3);

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    /**
     * Links 0-1, 2-3 and 4-5 each have a detour through a hub, and each carry one kind of flow. Node 2 only relays, for
     * node 6. One mesh serves all three, since hellos take a while to slow down.
     */
    @Test
    void flowsOfEveryKindAreRepairedFasterThanHellosCouldTell() {
        int hub = 7;
        MeshLayout detours = MeshLayout.where(8, (a, b) -> b == hub && a < 6).with(6, 2, Loss.NONE);
        Mesh mesh = net.run(detours.with(0, 1, Loss.NONE).with(2, 3, Loss.NONE).with(4, 5, Loss.NONE));
        net.await(
                "hellos are far apart",
                () -> net.neighbor(4, 5).get("silent_ms").asLong() > 1000 * HELLO_GAP_SECONDS);
        try (UdpFlows twoWay = UdpFlows.start(mesh.nodes(), Pair.bothWays(0, 1), 50);
                UdpFlows oneWay = UdpFlows.start(mesh.nodes(), List.of(new Pair(6, 3)), 50);
                UdpFlows slow = UdpFlows.start(mesh.nodes(), List.of(new Pair(4, 5)), 1)) {
            List<UdpFlows> flows = List.of(twoWay, oneWay, slow);
            Supplier<List<Integer>> hops =
                    () -> List.of(twoWay.hops(new Pair(0, 1)), oneWay.hops(new Pair(6, 3)), slow.hops(new Pair(4, 5)));
            Wait.seconds(2);
            assertThat(hops.get()).containsExactly(1, 2, 1);
            double cut = Wait.now();

            mesh.bridge().arrange(detours);

            flows.forEach(net::awaitFlowing);
            List<Double> outages = flows.stream()
                    .map(flow -> flow.finishSince(cut).longestGapSeconds())
                    .toList();
            System.out.printf(
                    "Outages: two-way %.2f s, one-way %.2f s, one-way at 1 packet/s %.2f s%n", outages.toArray());
            assertThat(hops.get()).containsExactly(2, 3, 2);
            assertThat(outages.subList(0, 2)).allMatch(seconds -> seconds < HELLO_GAP_SECONDS);
            // The slow flow's gap includes the wait for a packet, on both sides of the outage.
            assertThat(outages.get(2)).isLessThan(HELLO_GAP_SECONDS + 2);
        }
    }

    @Test
    void aRingThatIsCutSilentlyWhileIdleStillConnectsEveryPair() {
        Mesh mesh = net.run(RING);
        net.await("the link is idle", () -> !net.neighbor(0, 1).get("in_use").asBoolean());

        mesh.bridge().arrange(RING.without(0, 1));

        net.converge();
        assertThat(net.kernelRoutes(0)).hasSize(4).noneMatch(route -> route.contains("via 10.1.0.2 "));
    }

    @Test
    void aLinkThatWorksOneWayIsNotUsed() {
        Mesh mesh = net.run(TRIANGLE.without(0, 1).with(new MeshLayout.DirectedLink(0, 1, 0), Loss.NONE));

        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.bothWays(0, 1), 20)) {
            net.await(
                    "node 1 hears node 0",
                    () -> net.json(1, "neighbors").get("neighbors").items().size() == 2);
            Wait.seconds(2);
            assertThat(traffic.finish().packets()).isNotEmpty().allMatch(packet -> packet.hops() == 2);
        }
        assertThat(net.neighbor(1, 0).get("state").asString()).isNotEqualTo("up");
    }

    @Test
    void aLinkWithPerfectBroadcastThatLosesMostUnicastIsLeft() {
        Mesh mesh = net.run(TRIANGLE);
        List<Pair> flows = Pair.bothWays(0, 1);
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), flows, 50)) {
            net.await("the flows are direct", () -> flows.stream().allMatch(flow -> traffic.hops(flow) == 1));

            mesh.bridge().arrange(TRIANGLE.with(0, 1, new Loss(0, 0.75)));

            net.await("the flows go round", () -> flows.stream().allMatch(flow -> traffic.hops(flow) == 2));
            double left = Wait.now();
            Wait.seconds(10);
            assertThat(traffic.finishSince(left).deliveredShare())
                    .as("hellos do not lure them back")
                    .isGreaterThan(0.85);
        }
    }

    @Test
    void linksThatLoseThirtyPercentOfAllFramesAreKeptWhenThereIsNoOther() {
        Mesh mesh = net.run(MeshLayout.line(4).withEveryLink(Loss.ofEveryFrame(0.3)));

        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.bothWays(0, 3), 50)) {
            Wait.seconds(15);
            double share = traffic.finish().deliveredShare();
            System.out.printf("Three hops at 30%% loss delivered %.0f%%, of 34%% possible.%n", 100 * share);
            // The bound is half of what three such hops can deliver, because ARP is lost too, and each loss stalls a
            // hop for a second.
            assertThat(share).isGreaterThan(0.17);
        }
        net.converge();
    }

    @Test
    void aSaturatedLinkDoesNotFail() {
        Needs.lab(Tool.IPERF3, Tool.TC);
        Mesh mesh = net.run(MeshLayout.line(3));
        List<String> shape =
                List.of("tc qdisc add dev mesh0 root tbf rate 5mbit burst 10kb latency 200ms".split(" ", -1));
        if (mesh.node(1).namespace().start(shape).awaitExit() != 0) {
            Needs.cannotRun("this kernel has no tbf queue");
        }

        double tcp = Iperf.megabitsPerSecond(mesh.node(0), mesh.node(2), 5, "--parallel", "4");
        double udp = Iperf.megabitsPerSecond(mesh.node(0), mesh.node(2), 5, "--udp", "--bitrate", "8M");

        assertThat(mesh.node(1).namespace().run("tc", "-s", "qdisc", "show", "dev", "mesh0"))
                .containsPattern("dropped [1-9]");
        assertNoLinkFailed(mesh);
        assertThat(List.of(tcp, udp)).allMatch(megabits -> megabits > 2.5);
    }

    @Test
    void aDaemonThatPausesForTwoSecondsLosesNoLinkAndNoPacket() {
        Mesh mesh = net.run(MeshLayout.line(3));

        for (List<Pair> flows : List.of(Pair.bothWays(0, 2), List.of(new Pair(0, 2)))) {
            try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), flows, 50)) {
                net.awaitFlowing(traffic);
                for (int paused : List.of(1, 2)) {
                    mesh.lab().signal(mesh.daemon(paused), Signal.STOP);
                    Wait.seconds(2);
                    mesh.lab().signal(mesh.daemon(paused), Signal.CONT);
                    Wait.seconds(1);
                }
                assertThat(traffic.finish().lost()).isZero();
            }
        }
        assertNoLinkFailed(mesh);
    }

    private void assertNoLinkFailed(Mesh mesh) {
        mesh.nodes().forEach(node -> net.assertNoLinkFailed(node.number()));
    }
}
