package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.modes.Mode;

class RandomHistoryTest {
    @Property(tries = 400, seed = "61269", shrinking = ShrinkingMode.OFF)
    void everyHistoryComesToRestRight(@ForAll long seed) {
        assertThat(RandomHistory.fault(Mode.STAR, seed)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.MATCH_NONE, names = "STAR.*")
    void soDoThoseOfTheOtherModes(Mode mode) {
        assertThat(LongStream.range(0, 150)
                        .mapToObj(seed -> RandomHistory.fault(mode, seed))
                        .flatMap(Optional::stream))
                .isEmpty();
    }

    /** At 50% loss, the tries of a handshake thinned out until the link stayed down for minutes. */
    @Test
    void aHistoryThatOnceFailed() {
        assertThat(RandomHistory.fault(Mode.STAR, 34_653)).isEmpty();
    }

    /** Requests kept putting off the hello that claims waited for, until those of an earlier run looked like a twin's. */
    @Test
    void aBusyHistoryThatOnceFailed() {
        assertThat(RandomHistory.fault(Mode.LVRI, 15_910)).isEmpty();
    }

    /** Relayed delay probes kept the budget spent, so that searches and offers were never broadcast. */
    @ParameterizedTest
    @ValueSource(longs = {719, 7823, 12_612, 15_892})
    void starvedHistoriesThatOnceFailed(long seed) {
        assertThat(RandomHistory.fault(Mode.STARA, seed)).isEmpty();
    }

    @Test
    void theAuditSeesLoopsBlackHolesGhostsAndDetours() {
        Network network = Meshes.settled(Meshes.ring(5, 1));
        Prefix two = Prefix.host(network.node(2).address());
        network.node(0)
                .table()
                .put(two, Route.via(two, new Peer(Node.RADIO, network.node(4).address())));
        assertThat(Audit.fault(network)).isEmpty();
        assertThat(Audit.faultOrDetour(network).orElseThrow()).contains("cost 48 where 32");

        network.node(4)
                .table()
                .put(two, Route.via(two, new Peer(Node.RADIO, network.node(0).address())));
        assertThat(Audit.fault(network).orElseThrow()).contains("loop");

        network.node(4).table().remove(two);
        assertThat(Audit.fault(network).orElseThrow()).contains("no route");

        network.node(1).powerOff();
        assertThat(Audit.fault(network).orElseThrow()).contains("unreachable");
    }

    @Test
    void oneSeedGivesOneHistory() {
        List<List<ByteBuffer>> runs = new ArrayList<>();
        for (int run = 0; run < 2; run++) {
            List<ByteBuffer> datagrams = new ArrayList<>();
            Network network = new Network(20, 7);
            network.air.listen((node, payload) -> datagrams.add(payload));
            network.startAll();
            for (int node = 1; node < 20; node++) {
                network.link(node, node - 1, Channel.radio(0.7));
                network.link(node, node / 2 - (node == 1 ? 0 : 1), Channel.radio(0.5));
            }
            new Flow(network, 0, 19, 10);
            network.runFor(100_000);
            runs.add(datagrams);
        }
        assertThat(runs.get(0)).hasSizeGreaterThan(1000).isEqualTo(runs.get(1));
    }
}
