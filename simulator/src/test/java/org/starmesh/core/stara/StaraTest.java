package org.starmesh.core.stara;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Event;
import org.starmesh.core.Keyring;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Bottleneck;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.DataPacket;
import org.starmesh.sim.network.TestNode;

class StaraTest {
    private static final long FRAME_BITS = 8 * (14 + TestNetwork.PACKET_BYTES);

    /** What came through each of the two relays of a diamond. */
    private final Map<TestNode, List<Long>> delays = new HashMap<>();

    /** Node 0 reaches node 3 through 1, at 2,000 packets a second, or through 2, at 1,000. */
    private static TestNetwork diamond(long seed) {
        TestNetwork network = new TestNetwork(4, seed).inMode(Mode.STARA);
        for (int relay = 1; relay <= 2; relay++) {
            network.link(0, relay);
            network.link(relay, 3);
            network.setBottleneck(network.radioLink(relay, 3), new Bottleneck(FRAME_BITS * 2000 / relay, 100L * relay));
        }
        network.node(0).setClockAhead(7_200_000 * seed);
        network.node(3).setClockAhead(18_000_000);
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        return network;
    }

    private void offer(TestNetwork network, int packetsPerSecond, int seconds) {
        delays.clear();
        for (long milli = 0; milli < 1000L * seconds; milli++) {
            for (long due = (milli + 1) * packetsPerSecond / 1000 - milli * packetsPerSecond / 1000; due > 0; due--) {
                long sentAt = network.now();
                List<DataPacket> sent = new ArrayList<>();
                sent.add(network.send(
                        network.node(0),
                        network.node(3).address(),
                        hops -> delays.computeIfAbsent(
                                        network.trailOf(sent.get(0)).get(1), relay -> new ArrayList<>())
                                .add(network.now() - sentAt)));
            }
            network.runFor(1);
        }
    }

    private double meanDelay(TestNode relay) {
        return delays.get(relay).stream().mapToLong(delay -> delay).average().orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(longs = {2, 3, 4})
    void twoUnequalPathsAreFilledToEqualDelayWhateverTheClocksSay(long seed) {
        TestNetwork network = diamond(seed);
        offer(network, 3200, 20);
        offer(network, 3200, 30);

        assertThat(delays.values().stream().mapToInt(List::size).sum() / 30.0).isGreaterThan(1.4 * 2000);
        assertThat(meanDelay(network.node(2)) / meanDelay(network.node(1))).isBetween(1 / 1.2, 1.2);
    }

    @Test
    void aLoadThatFitsIsSharedSoThatNothingIsLost() {
        TestNetwork network = diamond(1);
        offer(network, 2700, 30);
        offer(network, 2700, 20);

        assertThat(delays.values().stream().mapToInt(List::size).sum() / 20.0).isGreaterThan(0.98 * 2700);
    }

    @Test
    void manyRoutesAreProbedInFewBatches() {
        TestNetwork network = new TestNetwork(4, 1).inMode(Mode.STARA);
        for (int relay = 1; relay <= 2; relay++) {
            network.link(0, relay);
            network.link(relay, 3, Channel.PERFECT.disordered(30, 0));
        }
        List<Prefix> hosts = IntStream.range(0, 20)
                .mapToObj(i -> Prefix.host(Address.ipv4(0x0a00c801 + i)))
                .toList();
        network.node(3).announce(hosts.toArray(Prefix[]::new));
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        hosts.forEach(host -> new SteadyFlow(network, network.node(0), host.address(), 5));
        network.runFor(3000);

        Set<Long> totals = new HashSet<>();
        for (int milli = 0; milli < 1000; milli++) {
            network.runFor(1);
            totals.add(network.node(0).status().counters().updates().get("delay_probe"));
        }
        assertThat(totals).hasSizeBetween(5, 18);
    }

    @Test
    void probingEndsWithTheTraffic() {
        TestNetwork network = diamond(1);
        assertThat(Meshes.updates(network, "delay_probe")).isZero();
        offer(network, 100, 10);
        network.runFor(5000);
        long probes = Meshes.updates(network, "delay_probe");
        network.runFor(60_000);

        assertThat(Meshes.updates(network, "delay_probe")).isPositive().isEqualTo(probes);
    }

    @Test
    void aFailedLinkIsWithdrawnAndANewOneTried() {
        PaperFigure figure = new PaperFigure(Mode.STARA, 5, "ab ac bd cd");
        new SteadyFlow(figure.network, 0, 3, 20);
        figure.network.runFor(2000);
        assertThat(nextHops(figure))
                .containsExactly(figure.node('b').address(), figure.node('c').address());

        figure.fail("bd");
        assertThat(nextHops(figure)).containsExactly(figure.node('c').address());

        figure.network.link(0, 2, Channel.PERFECT.disordered(60, 0));
        figure.link("ae ed");
        figure.network.runFor(60_000);
        assertThat(nextHops(figure)).contains(figure.node('e').address());
    }

    @ParameterizedTest
    @ValueSource(strings = {"ab bd ac ce ed", "ab bd ac ce ef fd"})
    void aSourceAlsoUsesAPathThatIsLongerWhateverTheIds(String links) {
        PaperFigure figure = new PaperFigure(Mode.STARA, 6, links);
        figure.network.link(0, 1, Channel.PERFECT.disordered(100, 0));
        new SteadyFlow(figure.network, 0, 3, 20);
        figure.network.runFor(90_000);

        assertThat(nextHops(figure)).contains(figure.node('c').address());
        assertThat(figure.network.loopedPackets()).isZero();
    }

    private static List<Address> nextHops(PaperFigure figure) {
        return figure.node('a').table().get(Prefix.host(figure.node('d').address())).nextHops().stream()
                .map(hop -> hop.peer().address())
                .toList();
    }

    private static TestNetwork oneWayRing(int size, boolean keys) {
        TestNetwork network = new TestNetwork(size, size).inMode(Mode.STARA);
        for (int i = 0; i < size; i++) {
            network.oneWay(i, (i + 1) % size, Channel.PERFECT);
            network.node(i)
                    .configure(settings ->
                            settings.withKeyring(keys ? new Keyring(List.of(Keys.key(1)), false) : Keyring.NONE));
        }
        network.startAll();
        network.runFor(15_000);
        return network;
    }

    private static int pairsDelivered(TestNetwork network) {
        List<Integer> arrivals = new ArrayList<>();
        for (TestNode from : network.nodes()) {
            network.nodes().stream()
                    .filter(to -> to != from)
                    .forEach(to -> network.send(from, to.address(), arrivals::add));
        }
        network.runFor(6000);
        return arrivals.size();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void allPairsDeliverOnARingOfOneWayLinks(boolean keys) {
        TestNetwork network = oneWayRing(6, keys);

        assertThat(pairsDelivered(network)).isEqualTo(30);
        assertThat(network.node(0).log().stream().filter(Action.SetNeighborEntry.class::isInstance))
                .containsExactly(new Action.SetNeighborEntry(
                        new Peer(TestNode.RADIO, network.node(1).address()),
                        Integer.toUnsignedLong(network.node(1).address().hashCode())));
    }

    @Test
    void theFloodOfAcknowledgementsIsBounded() {
        int bound = (int) Constant.STARA_ACKNOWLEDGEMENT_HOPS.defaultValue();

        assertThat(pairsDelivered(oneWayRing(bound + 1, false))).isEqualTo(bound * (bound + 1));
        assertThat(pairsDelivered(oneWayRing(bound + 2, false))).isZero();
    }

    @Test
    void aOneWayLinkThatFailsIsGivenUpAndARecordingDoesNotBringItBack() {
        TestNetwork network = oneWayRing(3, true);
        List<ByteBuffer> recording = Datagrams.recordFrom(network, 2);
        new SteadyFlow(network, 0, 2, 10);
        network.runFor(10_000);
        network.cut(0, 1);
        network.runFor(8000);
        assertThat(network.node(0).table()).isEmpty();

        network.runFor(40_000);
        List.copyOf(recording)
                .forEach(datagram -> network.node(0)
                        .handle(new Event.Datagram(
                                new Peer(TestNode.RADIO, network.node(2).address()), datagram)));
        network.runFor(100);
        assertThat(network.node(0).router().topology().edges()).isEmpty();
    }
}
