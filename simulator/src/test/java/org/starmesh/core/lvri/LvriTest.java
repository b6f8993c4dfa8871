package org.starmesh.core.lvri;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Address;
import org.starmesh.core.PacketType;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.fixture.TrafficAudit;
import org.starmesh.sim.network.TestNode;

class LvriTest {
    private static final int SIDE = 10;

    /** Figure 1, rebuilt from the prose: S is a and D is d, three hops apart, so the bound is four hops. */
    private final PaperFigure figure = new PaperFigure(Mode.LVRI, 12, "ab bc cd ae ef fd bg gc ah hi ij dk kl");

    private static List<TestNode> withLinkState(TestNetwork network) {
        return network.nodes().stream()
                .filter(node -> linkStatePackets(node) > 0)
                .toList();
    }

    private static long linkStatePackets(TestNode node) {
        return node.status().counters().sent().get(PacketType.UPDATE).packets();
    }

    @Test
    void figure1TheRegionIsWhereTheLabelsAddUpToTheDistancePlusDelta() {
        figure.send('a', 'd');

        assertThat(withLinkState(figure.network))
                .containsExactlyElementsOf("abcdefg"
                        .chars()
                        .mapToObj(name -> figure.node((char) name))
                        .toList());
        assertThat(figure.knownLinks('a'))
                .contains("ab", "bc", "ae", "ef", "bg")
                .noneMatch(link -> link.matches(".*[h-l].*"));
        assertThat(figure.speakers(() -> assertThat(figure.send('g', 'e')).isEqualTo("gbae"), "mesh_request"))
                .isEmpty();
    }

    @Test
    void figure1fAFailureInsideTheRegionIsMendedByLinkStateAlone() {
        figure.send('a', 'd');

        assertThat(figure.speakers(
                        () -> {
                            figure.fail("bc");
                            assertThat(figure.send('b', 'd')).isEqualTo("bgcd");
                        },
                        "mesh_request"))
                .isEmpty();
    }

    /** The report of the detour arrives first, and the short cut is then too small a gain to be reported. */
    @Test
    void aRelayTakesAShortCutThatTheSourceDoesNotShow() {
        int silent = 0;
        for (int seed = 0; seed < 20; seed++) {
            TestNetwork network = new TestNetwork(6, seed).inMode(Mode.LVRI);
            for (int[] ends : new int[][] {{0, 1}, {1, 5}, {5, 2}, {2, 3}, {3, 4}}) {
                network.wire(ends[0], ends[1], 1, 1, Channel.PERFECT);
            }
            network.wire(1, 2, 1, 1, new Channel(1, 1, 200, 0, 1514, 0));
            network.startAll();
            network.runFor(8000);
            List<Integer> hops = new ArrayList<>();
            for (int packet = 0; packet < 2; packet++) {
                network.send(network.node(0), network.node(4).address(), hops::add);
                network.runFor(5000);
            }

            assertThat(hops).as("seed %d", seed).hasSize(2).endsWith(4);
            silent += network.node(0).router().routes().stream()
                            .anyMatch(route -> route.path().size() == 6)
                    ? 1
                    : 0;
        }
        assertThat(silent).isPositive();
    }

    /**
     * Each request puts off the next hello, so it must carry the report version in its place. Otherwise a neighbor
     * never learns that it has missed an update.
     */
    @Test
    void aLostUpdateIsNoticedAmidRequests() {
        figure.send('a', 'd');
        List<ByteBuffer> sent = Datagrams.recordFrom(figure.network, 1);
        figure.send('a', Address.ipv4(0x0a00ff01));

        assertThat(sent.stream()
                        .map(payload -> DatagramText.describe(payload).toString())
                        .filter(text -> text.contains("mesh request")))
                .isNotEmpty()
                .allMatch(text -> text.contains("report version"));
    }

    @Test
    void aRelayThatRestartsStaysInItsRegion() {
        SteadyFlow flow = new SteadyFlow(figure.network, 0, 3, 100);
        figure.network.runFor(2000);

        assertThat(figure.speakers(
                        () -> {
                            figure.node('c').kill();
                            figure.node('c').start();
                            figure.network.runFor(1000);
                            assertThat(figure.knownLinks('a')).contains("bc");
                        },
                        "mesh_request"))
                .isEmpty();
        figure.network.runFor(60_000);
        flow.stop();
        figure.network.runFor(100);
        assertThat(flow.deliveredShare()).isEqualTo(1.0);
    }

    /**
     * A relay's samples may show only the fast flow. It must not take the slow flow for its own and renew a region for
     * it.
     */
    @Test
    void aFastFlowThatHidesASlowOneCostsNoMoreRequests() {
        assertThat(requestsBesideASlowFlow(200)).isLessThan(requestsBesideASlowFlow(0.7) * 11 / 10);
    }

    private static long requestsBesideASlowFlow(double packetsPerSecond) {
        TestNetwork line = new PaperFigure(Mode.LVRI, 6, "ab bc cd de ef").network;
        List<SteadyFlow> flows = List.of(new SteadyFlow(line, 0, 4, packetsPerSecond), new SteadyFlow(line, 0, 5, 1));
        line.runFor(120_000);
        assertThat(flows).allMatch(flow -> flow.deliveredShare() > 0.95);
        return requestsByNode(line).stream().mapToLong(Long::longValue).sum();
    }

    @Test
    void theHysteresisZoneAnswersForTheDestination() {
        figure.send('a', 'd');

        assertThat(figure.speakers(
                        () -> assertThat(figure.send('i', 'd'))
                                .startsWith("iha")
                                .endsWith("d"),
                        "mesh_request"))
                .isEqualTo("i");
    }

    @Test
    void aRouterStaysUntilTheLastOfItsRegionsHasEnded() {
        figure.send('a', 'd');
        SteadyFlow other = new SteadyFlow(figure.network, 'j' - 'a', 'b' - 'a', 1);
        figure.network.runFor(200_000);

        assertThat(figure.node('a').table())
                .containsKey(Prefix.host(figure.node('j').address()));
        assertThat(figure.node('d').table()).isEmpty();
        assertThat(other.deliveredShare()).isGreaterThan(0.99);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    @Tag("slow")
    void inAMeshOfAHundredOnlyTheRegionSpeaksAndOnlyWhileItHasTraffic(long seed) {
        TestNetwork network = Meshes.grid(SIDE, seed).inMode(Mode.LVRI);
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        SteadyFlow flow = new SteadyFlow(network, 33, 56, 10);
        network.runFor(2000);
        List<Long> requests = requestsByNode(network);
        network.runFor(60_000);

        List<TestNode> rectangle = IntStream.range(0, SIDE * SIDE)
                .filter(i -> i / SIDE >= 3 && i / SIDE <= 5 && i % SIDE >= 3 && i % SIDE <= 6)
                .mapToObj(network::node)
                .toList();
        assertThat(withLinkState(network)).isEqualTo(rectangle);
        assertThat(askedSince(network, requests)).isSubsetOf(rectangle);
        assertThat(flow.deliveredShare()).isGreaterThan(0.99);

        requests = requestsByNode(network);
        SteadyFlow second = new SteadyFlow(network, 14, 56, 10);
        network.runFor(5000);
        assertThat(second.deliveredShare()).isGreaterThan(0.95);
        assertThat(askedSince(network, requests)).hasSizeLessThan(25);

        flow.stop();
        second.stop();
        network.runFor(150_000);
        assertThat(TrafficAudit.leftover(network)).isEmpty();
        assertThat(Meshes.controlBytesOver(network, 300_000)).isLessThan(5);
    }

    private static List<Long> requestsByNode(TestNetwork network) {
        return network.nodes().stream()
                .map(node -> node.status().counters().updates().get("mesh_request"))
                .toList();
    }

    private static List<TestNode> askedSince(TestNetwork network, List<Long> before) {
        List<Long> after = requestsByNode(network);
        return IntStream.range(0, after.size())
                .filter(i -> after.get(i) > before.get(i))
                .mapToObj(network::node)
                .toList();
    }
}
