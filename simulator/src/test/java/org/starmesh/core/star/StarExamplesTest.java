package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.tree.TreeDelta;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/**
 * The worked examples of "Transmission-efficient routing in wireless networks using link-state information". Their
 * topologies are rebuilt from its prose; docs/protocols/star.md draws them. Routers run pure LORA, and ids rise from a.
 */
class StarExamplesTest {
    private TestNetwork network;

    /** What each router has broadcast since the last failure, in the paper's notation. */
    private final Map<Character, List<String>> said = new TreeMap<>();

    @Test
    void figure1WhereSilenceWouldLeaveALoopAmongABAndC() {
        sixNodes();
        breakLink("cd");
        breakLink("be");
        network.runFor(60_000);

        for (char router : "abc".toCharArray()) {
            for (char lost : "def".toCharArray()) {
                assertThat(Meshes.nextHop(network, index(router), index(lost))).isEqualTo(-1);
            }
        }
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void figure2CSpeaksBecauseItsNewSuccessorIsFartherAway() {
        sixNodes();
        fail("cd");

        assertThat(said.get('c')).contains("(e,d,1)", "(c,d,inf)");
        assertThat(network.node(index('c')).status().counters().updates().get("lora_3"))
                .isPositive();
        assertThat(said.get('a')).contains("(e,d,1)");
        assertThat(said).doesNotContainKey('b');
        assertThat(nextHop("cd")).isEqualTo('b');
    }

    @Test
    void figure2OneResetWithdrawsTheWholeSubtree() {
        sixNodes();
        fail("cd");
        fail("be");

        for (char router : "abc".toCharArray()) {
            assertThat(said.get(router)).containsExactly("(b,e,inf)");
        }
        for (char router : "def".toCharArray()) {
            assertThat(said.get(router)).contains("(e,b,inf)");
        }
    }

    @Test
    void figure3CStaysSilentBecauseAIsANeighborOfB() {
        sixNodes();
        fail("cd");
        long quietBefore = network.node(index('c')).status().counters().quietChanges();
        fail("cb");

        assertThat(said).isEmpty();
        assertThat(nextHop("cb")).isEqualTo('a');
        assertThat(nextHop("cf")).isEqualTo('a');
        assertThat(network.node(index('c')).status().counters().quietChanges()).isEqualTo(quietBefore + 1);
    }

    @Test
    void figure6FStaysSilentBecauseItsNewSuccessorHasTheSmallerAddress() {
        sevenNodes();
        fail("fg");

        assertThat(said).isEmpty();
        assertThat(nextHop("fg")).isEqualTo('d');
    }

    @Test
    void figure6DSpeaksBecauseItsNewSuccessorHasTheLargerAddress() {
        sevenNodes();
        fail("fg");
        fail("dg");

        assertThat(said.get('d')).containsExactly("(e,g,1)", "(d,g,inf)");
        assertThat(said).doesNotContainKeys('e');
        assertThat(nextHop("dg")).isEqualTo('e');
    }

    /**
     * The paper keeps c and f silent, since their successor is still d. But d's reported distance to g has risen to two
     * hops, which is no longer below theirs. If they kept silent, d could later route to g through one of them, and
     * make a loop.
     */
    @Test
    void figure6CAndFSpeakWhereThePaperKeepsThemSilent() {
        sevenNodes();
        fail("fg");
        fail("dg");

        assertThat(said.get('c')).contains("(e,g,1)");
        assertThat(said.get('f')).contains("(e,g,1)");
    }

    /** With links to e, both have a successor that is still feasible, and the outcome is the paper's. */
    @Test
    void figure6CEAndFStaySilentIfTheyAreNeighbors() {
        sevenNodes("ce", "ef");
        fail("fg");
        fail("dg");

        assertThat(said).containsOnlyKeys('d');
    }

    @Test
    void underOraTheFailureThatLoraKeepsQuietIsReported() {
        build(7, 1, "ab", "ac", "bc", "cd", "de", "df", "dg", "eg", "fg");
        start();
        fail("fg");

        assertThat(said.get('f')).contains("(d,g,1)", "(f,g,inf)");
    }

    private void sixNodes() {
        build(6, Double.POSITIVE_INFINITY, "ab", "ac", "cd", "be", "de", "df", "ef");
        network.wire(index('b'), index('c'), 5, 1, Channel.PERFECT);
        start();
    }

    private void sevenNodes(String... more) {
        build(7, Double.POSITIVE_INFINITY, "ab", "ac", "bc", "cd", "de", "df", "dg", "eg", "fg");
        Arrays.stream(more).forEach(this::wire);
        start();
    }

    private void build(int size, double drift, String... links) {
        network = Meshes.withDrift(new TestNetwork(size, 1), drift);
        Arrays.stream(links).forEach(this::wire);
    }

    private void wire(String link) {
        network.wire(index(link.charAt(0)), index(link.charAt(1)), 1, 1, Channel.PERFECT);
    }

    /**
     * The paper starts from shortest-path trees, which LORA does not guarantee. Each new prefix makes every router
     * report, and a few such rounds make the trees shortest.
     */
    private void start() {
        Meshes.settled(network);
        for (int round = 0; round < 4; round++) {
            network.node(0).announce(new Prefix(Address.ipv4(0xc0000200 + round), 32));
            network.runFor(10_000);
        }
        assertThat(Audit.faultOrDetour(network)).isEmpty();
        network.listen(this::overhear);
    }

    private void fail(String link) {
        said.clear();
        breakLink(link);
        network.runFor(60_000);
        assertThat(Audit.fault(network)).isEmpty();
    }

    /** As in the paper, both ends learn of the failure at once. */
    private void breakLink(String link) {
        int a = index(link.charAt(0));
        int b = index(link.charAt(1));
        network.cut(a, b);
        network.node(a).handle(new Event.InterfaceDown("wire" + b));
        network.node(b).handle(new Event.InterfaceDown("wire" + a));
    }

    private void overhear(TestNode sender, ByteBuffer payload) {
        for (ReportMessage message : Datagrams.reportMessages(payload)) {
            if (message instanceof ReportMessage.Update update) {
                List<String> states = said.computeIfAbsent(name(sender.id()), router -> new ArrayList<>());
                Stream.concat(
                                ((TreeDelta) update.delta()).links().stream(),
                                ((TreeDelta) update.delta()).corrections().stream())
                        .map(link -> "(" + name(link.head()) + "," + name(link.tail()) + ","
                                + (link.failed() ? "inf" : link.cost()) + ")")
                        .filter(state -> !states.contains(state))
                        .forEach(states::add);
            }
        }
    }

    private char nextHop(String pair) {
        return (char) ('a' + Meshes.nextHop(network, index(pair.charAt(0)), index(pair.charAt(1))));
    }

    private char name(RouterId id) {
        return (char) ('a' + id.bits() - network.node(0).id().bits());
    }

    private static int index(char name) {
        return name - 'a';
    }
}
