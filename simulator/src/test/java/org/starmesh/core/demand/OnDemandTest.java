package org.starmesh.core.demand;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Footprint;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.DataPacket;
import org.starmesh.sim.network.TestNode;

/** What every mode that finds routes on demand owes its users. */
@ParameterizedClass
@MethodSource("modes")
class OnDemandTest {
    private static final Prefix EVERYTHING = new Prefix(Address.ipv4(0), 0);
    private static final Prefix SITE = new Prefix(Address.ipv4(0xc0000200), 24);
    private static final Address FAR_AWAY = Address.ipv4(0xc6336407);
    private static final Address NOBODY = Address.ipv4(0x0a00ff01);

    private final Mode mode;
    private final PaperFigure line;

    OnDemandTest(Mode mode) {
        this.mode = mode;
        line = new PaperFigure(mode, 6, "ab bc cd de ef");
        line.network
                .nodes()
                .forEach(node ->
                        node.configure(settings -> settings.withMeshPrefixes(List.of(TestNetwork.MESH, EVERYTHING))));
    }

    static Stream<Mode> modes() {
        return Arrays.stream(Mode.values()).filter(Mode::isOnDemand);
    }

    @Test
    void theFirstPacketWaitsAndArrives() {
        assertThat(line.send('a', 'f')).isEqualTo("abcdef");
        assertThat(line.send('f', 'a')).isEqualTo("fedcba");
    }

    /** The path has 18 hops, which is more than the papers' limits of 10 and 17. */
    @Test
    void theCornersOfAGridOfAHundredFindEachOther() {
        TestNetwork grid = Meshes.grid(10, 1).inMode(mode);
        grid.startAll();
        grid.runFor(10_000);
        List<Integer> arrivals = new ArrayList<>();
        grid.send(grid.node(0), grid.node(99).address(), arrivals::add);
        grid.runFor(2000);

        assertThat(arrivals).containsExactly(18);
    }

    @Test
    void aSearchThatBeganWithNoNeighborGoesOnAsSoonAsThereIsOne() {
        line.node('a').powerOff();
        line.fail("ab");
        line.node('a').start();
        SteadyFlow flow = new SteadyFlow(line.network, 0, 5, 10);
        line.network.runFor(10_500);
        line.network.link(0, 1);
        line.network.runUntil(() -> line.node('a').status().neighbors().size() == 1, 30_000);
        line.network.runFor(1200);

        assertThat(flow.deliveredShare()).isPositive();
    }

    /** The search takes 2 s, so 200 packets must wait for it. */
    @Test
    void aFastFlowLosesNothingWhileASlowRelayAnswers() {
        line.node('c').pause(2000);
        SteadyFlow flow = new SteadyFlow(line.network, 0, 5, 100);
        line.network.runFor(5000);
        flow.stop();
        line.network.runFor(1000);

        assertThat(flow.deliveredShare()).isEqualTo(1);
    }

    @Test
    void anIdleMeshSaysOnlyHello() {
        assertThat(Meshes.controlBytesOver(line.network, 600_000)).isLessThan(6);
    }

    @Test
    void aSlowFlowKeepsItsRouteAndAnEndedOneLosesIt() {
        line.send('a', 'f');
        SteadyFlow slow = new SteadyFlow(line.network, 0, 3, 0.05);
        line.network.runFor(30_000);
        long changes = line.node('a').status().counters().routeChanges();
        for (int second = 0; second < 600; second++) {
            line.network.runFor(1000);
            assertThat(line.path('a', 'd')).startsWith("ab");
        }

        assertThat(slow.deliveredShare()).isEqualTo(1);
        assertThat(line.path('a', 'f')).isEmpty();
        assertThat(line.node('a').status().counters().routeChanges() - changes).isLessThan(4);
    }

    @Test
    void anAddressThatNobodyHasEndsInAnError() {
        List<Long> rejectedAt = new ArrayList<>();
        long start = line.network.now();
        DataPacket packet = line.network.send(line.node('a'), NOBODY, hops -> {});
        line.node('a').onReject(packet, () -> rejectedAt.add(line.network.now() - start));
        line.network.runFor(60_000);

        assertThat(rejectedAt).containsExactly(Constant.DISCOVERY_QUEUE_TIME.defaultValue());
        assertThat(Meshes.controlBytesOver(line.network, 120_000)).isLessThan(6);
    }

    @Test
    @Tag("slow")
    void aScanNeitherFloodsTheMeshNorKeepsOutARealFlow() {
        long before = line.network.controlBytes();
        SteadyFlow real = null;
        for (int host = 256; host < 65_536; host++) {
            line.network.send(line.node('a'), Address.ipv4(0x0a000000 + host), hops -> {});
            if (host % 20 == 0) {
                line.network.runFor(20);
            }
            real = host == 10_000 ? new SteadyFlow(line.network, 0, 5, 10) : real;
        }

        assertThat((line.network.controlBytes() - before) / 65.0 / 6).isLessThan(500);
        assertThat(real.deliveredShare()).isGreaterThan(0.98);
        assertThat(Footprint.of(line.node('a').router()).totalSize()).isLessThan(1 << 20);
    }

    @Test
    void aGatewayAnswersForTheWorldButNotForTheMesh() {
        line.node('c').announce(EVERYTHING);
        line.node('e').announce(SITE);
        line.network.runFor(3000);

        assertThat(line.send('a', FAR_AWAY)).isEqualTo("abc");
        assertThat(line.send('f', NOBODY)).isEqualTo("f!");
        assertThat(line.send('f', SITE.address())).isEqualTo("fe");
    }

    @Test
    void trafficMovesToAnotherGatewayWhenItsOwnWithdraws() {
        line.node('a').announce(SITE);
        line.node('f').announce(SITE);
        line.network.runFor(3000);
        SteadyFlow flow = new SteadyFlow(line.network, line.node('c'), SITE.address(), 50);
        line.network.runFor(10_000);
        assertThat(line.send('c', SITE.address())).isEqualTo("cba");

        line.node('a').announce();
        line.network.runFor(10_000);
        assertThat(line.send('c', SITE.address())).isEqualTo("cdef");
        assertThat(flow.longestGapMillis()).isLessThan(1500);
    }

    @Test
    void aWiderPrefixTakesOverFromOneWhoseAnnouncerIsGone() {
        line.node('a').announce(new Prefix(SITE.address(), 23));
        line.node('f').announce(SITE);
        line.network.runFor(3000);
        SteadyFlow flow = new SteadyFlow(line.network, line.node('e'), SITE.address(), 10);
        line.network.runFor(5000);
        line.node('f').stop();
        line.network.runFor(20_000);
        assertThat(flow.longestGapMillis()).isLessThan(6000);
    }

    @Test
    void aRouteThatAWiderOneBroughtLastsWhileItIsUsed() {
        line.node('f').announce(SITE);
        line.network.runFor(3000);
        line.send('c', SITE.address());
        line.node('a').announce(EVERYTHING);
        new SteadyFlow(line.network, line.node('c'), FAR_AWAY, 1);
        line.network.runFor(85_000);
        new SteadyFlow(line.network, line.node('c'), SITE.address(), 1);
        line.network.runFor(600_000);
        assertThat(line.send('c', SITE.address())).isEqualTo("cdef");
    }

    @Test
    void relaysNeedNoMeshPrefixForTheWorld() {
        line.node('d').announce(EVERYTHING);
        for (char relay : "bc".toCharArray()) {
            line.node(relay).configure(settings -> settings.withMeshPrefixes(List.of(TestNetwork.MESH)));
        }
        line.network.runFor(3000);
        SteadyFlow flow = new SteadyFlow(line.network, line.node('a'), FAR_AWAY, 10);
        line.network.runFor(400_000);
        assertThat(flow.longestGapMillis()).isLessThan(1000);
    }

    /** Under DST, c forgets the gateway a, which d still reaches through it, but not h, which it reaches through d. */
    @Test
    void routersThatRememberDifferentGatewaysMakeNoLoop() {
        PaperFigure longer = new PaperFigure(mode, 8, "ab bc cd de ef fg gh");
        longer.network
                .nodes()
                .forEach(
                        node -> node.configure(settings -> settings.withMeshPrefixes(List.of(TestNetwork.MESH, SITE))));
        longer.node('a').announce(SITE);
        longer.node('h').announce(SITE);
        new SteadyFlow(longer.network, 2, 7, 1);
        longer.network.runFor(3000);
        longer.send('e', 'a');
        longer.network.runFor(100_000);
        longer.send('f', 'd');
        longer.network.runFor(30_000);

        SteadyFlow flow = new SteadyFlow(longer.network, longer.node('d'), SITE.address(), 10);
        longer.network.runFor(30_000);

        assertThat(flow.longestGapMillis()).isLessThan(1000);
    }

    /** Under STARA the risk is that each of the two keeps raising its sequence number above the other's. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void twoRoutersWithOneIdRaiseAnAlarmAndDoNotRace(boolean bothAnnounce) {
        TestNode twin = line.node('f');
        twin.stop();
        twin.rename(line.node('a').id());
        twin.announce(bothAnnounce ? new Prefix[] {SITE} : new Prefix[0]);
        twin.start();
        line.node('a').announce(SITE);
        line.network.runFor(30_000);
        SteadyFlow flow = new SteadyFlow(line.network, line.node('b'), SITE.address(), 10);
        line.network.runFor(30_000);
        long before = Meshes.updates(line.network);
        line.network.runFor(300_000);

        assertThat(Meshes.updates(line.network) - before).isLessThan(60);
        assertThat(flow.deliveredShare()).isGreaterThan(0.99);
        assertThat(twin.status().duplicateId()).isTrue();
    }

    @Test
    void aRouteThatIsDeniedLaterGoesAsFiltered() {
        line.node('c').announce(SITE);
        line.network.runFor(3000);
        line.send('a', SITE.address());
        line.node('a').configure(settings -> settings.withFilter(prefix -> !prefix.equals(SITE)));
        line.network.runFor(10);

        assertThat(line.path('a', SITE.address())).isEmpty();
        assertThat(line.node('a').lastRouteReason()).isEqualTo(mode.encapsulates() ? null : RouteReason.FILTERED);
    }

    @Test
    void aDeniedPrefixIsNotRouted() {
        line.node('c').announce(SITE);
        line.node('a').configure(settings -> settings.withFilter(prefix -> !prefix.equals(SITE)));
        line.network.runFor(3000);

        assertThat(line.send('a', SITE.address())).isEqualTo("a!");
        assertThat(line.send('b', SITE.address())).isEqualTo("bc");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void aCutLinkCostsAFlowUnderThreeSeconds(int seed) {
        TestNetwork ring = Meshes.ring(8, seed).inMode(mode);
        ring.startAll();
        ring.runFor(Meshes.SETTLE_MILLIS);
        SteadyFlow flow = new SteadyFlow(ring, 0, 3, 50);
        ring.runFor(1000L * seed);
        // The first reply to a search now and then comes the long way round.
        int onPath = Meshes.link(ring, 1, 2).inUse() ? 1 : 5;
        ring.cut(onPath, onPath + 1);
        ring.runFor(20_000);

        assertThat(flow.longestGapMillis()).isBetween(100L, 3000L);
    }
}
