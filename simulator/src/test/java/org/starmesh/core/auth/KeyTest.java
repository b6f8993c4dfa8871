package org.starmesh.core.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.starmesh.sim.fixture.Keys.key;
import static org.starmesh.sim.fixture.Keys.keyed;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Address;
import org.starmesh.core.Counters;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.Keyring;
import org.starmesh.core.Mismatch;
import org.starmesh.core.PacketType;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.engine.Engine;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.star.StarMode;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Message;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class KeyTest {
    private static final byte[] OLD = key(1);
    private static final byte[] NEW = key(2);

    @Test
    void aMeshWithOneKeyRoutesAndStaysQuiet() {
        TestNetwork network = Meshes.settled(keyed(Meshes.grid(4, 1), OLD));

        assertThat(Meshes.controlBytesOver(network, 600_000)).isBetween(4.0, 5.5);
        assertThat(network.nodes()).allMatch(node -> node.status().mismatches().isEmpty());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aStrangerMakesNoNeighborAndBothSidesSayWhy(boolean hasAnotherKey) {
        TestNetwork network = keyed(Meshes.line(3, 2), OLD);
        network.node(2)
                .configure(settings ->
                        settings.withKeyring(hasAnotherKey ? new Keyring(List.of(NEW), false) : Keyring.NONE));
        network.startAll();
        network.runFor(60_000);

        assertThat(network.node(1).status().neighbors()).hasSize(1);
        assertThat(network.node(1).table()).hasSize(1);
        assertThat(network.node(2).table()).isEmpty();
        assertThat(network.node(1).status().mismatches())
                .extracting(Mismatch::kind)
                .containsExactly(hasAnotherKey ? Mismatch.Kind.WRONG_KEY : Mismatch.Kind.UNSIGNED);
        assertThat(network.node(2).status().mismatches())
                .extracting(Mismatch::kind)
                .containsExactly(hasAnotherKey ? Mismatch.Kind.WRONG_KEY : Mismatch.Kind.NO_KEY);
    }

    @Test
    @Tag("slow")
    void aRunningMeshGainsRotatesAndDropsAKeyWithNoPacketLost() {
        TestNetwork network = Meshes.settled(Meshes.line(4, 3));
        SteadyFlow flow = new SteadyFlow(network, 0, 3, 100);
        List<Keyring> steps = List.of(
                new Keyring(List.of(OLD), true),
                new Keyring(List.of(OLD), false),
                new Keyring(List.of(OLD, NEW), false),
                new Keyring(List.of(NEW), false),
                new Keyring(List.of(NEW), true),
                Keyring.NONE);
        for (Keyring step : steps) {
            for (TestNode node : network.nodes()) {
                node.configure(settings -> settings.withKeyring(step));
                network.runFor(90_000);
            }
        }

        assertThat(flow.longestGapMillis()).isLessThan(15);
        assertThat(Meshes.linkFailures(network)).isZero();
    }

    @Test
    void whatIsUnprovenDoesNotReachTheDecoderOfAModeWithoutOneWayLinks() {
        TestNetwork network = keyed(Meshes.line(2, 4), OLD);
        List<ByteBuffer> recording = Datagrams.recordFrom(network, 1);
        Meshes.settled(network);
        Settings settings = Settings.of(network.node(0).id()).withKeyring(new Keyring(List.of(OLD), false));
        ModeDefinition starThatMustNotDecode = new ModeDefinition() {
            @Override
            public int wireNumber() {
                return StarMode.LORA.wireNumber();
            }

            @Override
            public Message read(RouterId sender, int type, ByteReader value) {
                return fail("decoded type " + type);
            }

            @Override
            public Protocol newProtocol(
                    Settings own, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
                return StarMode.LORA.newProtocol(own, outbox, neighborhood, random);
            }
        };
        Router router = new Engine(starThatMustNotDecode, settings, network.splitRandom());
        router.handle(new Event.InterfaceUp(network.node(0).spec(TestNode.RADIO)), 0);
        recording.forEach(payload -> router.handle(
                new Event.Datagram(new Peer(TestNode.RADIO, network.node(1).address()), payload), 0));

        assertThat(router.status(0).counters().dropped().get(DropReason.UNPROVEN))
                .isPositive();
    }

    @Test
    void aNodeWhoseKeyIsDroppedIsCutOff() {
        TestNetwork network = Meshes.settled(keyed(Meshes.line(3, 4), OLD));
        network.node(0).configure(settings -> settings.withKeyring(new Keyring(List.of(NEW), false)));
        network.node(1).configure(settings -> settings.withKeyring(new Keyring(List.of(NEW), false)));
        network.runFor(70_000);

        assertThat(network.node(0).table()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"nobody", "sender", "receiver", "both"})
    void aRecordingIsWorthlessWhoeverHasRestarted(String restarted) {
        TestNetwork network = keyed(Meshes.line(2, 5), OLD);
        List<ByteBuffer> recording = Datagrams.recordFrom(network, 1);
        Meshes.settled(network);
        network.node(1).stop();
        network.listen((node, payload) -> {});
        network.runFor(100);
        if (restarted.equals("receiver") || restarted.equals("both")) {
            network.node(0).kill();
            network.node(0).start();
        }
        if (restarted.equals("sender") || restarted.equals("both")) {
            network.node(1).start();
        }
        network.runFor(20_000);
        Map<PacketType, Counters.Traffic> accepted =
                network.node(0).status().counters().received();

        recording.forEach(payload -> network.node(0)
                .handle(new Event.Datagram(
                        new Peer(TestNode.RADIO, network.node(1).address()), payload)));

        assertThat(recording).hasSizeGreaterThan(20);
        assertThat(network.node(0).status().counters().received()).isEqualTo(accepted);
        network.runFor(1000);
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void replayedChallengesCannotKeepALinkDown() {
        TestNetwork network = keyed(Meshes.line(2, 9), OLD);
        List<ByteBuffer> recording = Datagrams.recordFrom(network, 0);
        Meshes.settled(network);
        List<ByteBuffer> challenges = recording.stream()
                .filter(payload -> DatagramText.describe(payload).toString().contains("challenge"))
                .toList();
        network.nodes().forEach(TestNode::powerOff);
        Peer sender = new Peer(TestNode.RADIO, network.node(0).address());
        network.listen((node, payload) -> {
            if (node == network.node(0)) {
                network.clock.after(
                        0,
                        () -> network.clock.after(
                                1,
                                () -> challenges.forEach(
                                        old -> network.node(1).handle(new Event.Datagram(sender, old)))));
            }
        });
        network.startAll();

        assertThat(challenges).isNotEmpty();
        Meshes.awaitCorrectRoutes(network, 300);
    }

    @Test
    void aBroadcastIsNoGoodOnAnotherLinkBetweenTheSameRouters() {
        TestNetwork network = Meshes.line(2, 10);
        network.wire(0, 1, 8, 8, Channel.PERFECT);
        Meshes.settled(keyed(network, OLD));
        List<ByteBuffer> hellos = Datagrams.recordFrom(network, 1);
        network.runFor(60_000);
        Map<PacketType, Counters.Traffic> accepted =
                network.node(0).status().counters().received();
        for (String link : List.of(TestNode.RADIO, "wire1")) {
            hellos.forEach(hello -> network.node(0)
                    .handle(new Event.Datagram(new Peer(link, network.node(1).address()), hello)));
        }

        assertThat(hellos).hasSizeGreaterThan(4);
        assertThat(network.node(0).status().counters().received()).isEqualTo(accepted);
    }

    @Test
    void aOneWayNeighborAndANearbyCloneAreNamedAlthoughNeitherCanProveItself() {
        TestNetwork network = Meshes.line(2, 11);
        network.addNode();
        network.oneWay(2, 1, Channel.PERFECT);
        Meshes.settled(keyed(network, OLD));
        assertThat(network.node(1).status().mismatches())
                .extracting(Mismatch::kind)
                .containsExactly(Mismatch.Kind.UNANSWERED);

        TestNode clone = network.addNode(
                network.node(0).address(),
                Settings.of(network.node(0).id()).withKeyring(new Keyring(List.of(OLD), false)));
        network.link(1, 3);
        clone.start();
        assertThat(network.runUntil(() -> network.node(1).status().duplicateId(), 60_000))
                .isTrue();
    }

    @Test
    void noChangedBitAndNoOtherSourceIsAccepted() {
        TestNetwork network = Meshes.settled(keyed(Meshes.line(2, 6), OLD));
        network.oneWay(1, 0, null);
        List<ByteBuffer> withheld = Datagrams.recordFrom(network, 1);
        network.runUntil(() -> !withheld.isEmpty(), 30_000);
        byte[] genuine = ByteReader.copyOf(withheld.get(0));
        TestNode victim = network.node(0);
        Peer sender = new Peer(TestNode.RADIO, network.node(1).address());
        Map<PacketType, Counters.Traffic> accepted = victim.status().counters().received();

        for (int bit = 0; bit < 8 * genuine.length; bit++) {
            byte[] forged = genuine.clone();
            forged[bit / 8] ^= (byte) (1 << (bit % 8));
            victim.handle(new Event.Datagram(sender, ByteBuffer.wrap(forged)));
        }
        for (int address = 0; address < 5000; address++) {
            victim.handle(new Event.Datagram(
                    new Peer(TestNode.RADIO, Address.ipv4(0x0b000000 + address)), ByteBuffer.wrap(genuine)));
        }
        assertThat(victim.status().counters().received()).isEqualTo(accepted);
        assertThat(victim.status().neighbors()).hasSize(1);
        assertThat(victim.status().mismatches()).hasSizeLessThan(20);

        victim.handle(new Event.Datagram(sender, ByteBuffer.wrap(genuine)));
        assertThat(victim.status().counters().received()).isNotEqualTo(accepted);
    }

    @Test
    @Tag("slow")
    void broadcastsThatPowerSavingHoldsBackAreNotReplays() {
        TestNetwork network = keyed(new TestNetwork(3, 7), OLD);
        network.link(0, 1, Channel.PERFECT.holdingBroadcasts(300));
        network.link(1, 2, Channel.PERFECT.holdingBroadcasts(300));
        Meshes.settled(network);
        new SteadyFlow(network, 0, 2, 50);
        network.node(0).announce(Meshes.manyPrefixes(30_000));
        network.runFor(60_000);

        assertThat(network.node(2).table()).hasSize(30_002);
        assertThat(Meshes.total(network, counters -> counters.dropped().get(DropReason.REPLAY)))
                .isZero();
        assertThat(Meshes.linkFailures(network)).isZero();
    }

    @Test
    void datagramsWithEveryKeyStillFitTheMtu() {
        TestNetwork network = Meshes.line(2, 8);
        Keyring full = new Keyring(
                IntStream.range(0, Keyring.MOST_KEYS).mapToObj(Keys::key).toList(), false);
        network.nodes().forEach(node -> node.configure(settings -> settings.withKeyring(full)));
        network.nodes().forEach(node -> node.useIpv6(false));
        network.node(0).announce(Meshes.manyPrefixes(2000));
        network.listen((node, payload) -> assertThat(payload.remaining()).isLessThanOrEqualTo(1452));
        Meshes.settled(network);

        assertThat(network.node(1).table()).hasSize(2001);
        assertThat(full).hasToString("8 keys");
    }
}
