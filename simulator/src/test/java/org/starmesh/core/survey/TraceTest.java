package org.starmesh.core.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.fixture.Questions.trace;

import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouterId;
import org.starmesh.core.Trace;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Questions;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.DataPacket;
import org.starmesh.sim.network.TestNode;

class TraceTest {
    private static List<Integer> nodesOf(List<Trace.Hop> hops) {
        return hops.stream().map(hop -> indexOf(hop.router())).toList();
    }

    private static int indexOf(RouterId router) {
        return router.bits() - 0x0a000001;
    }

    private static Trace.Hop last(List<Trace.Hop> hops) {
        return hops.get(hops.size() - 1);
    }

    private static TestNetwork rested(TestNetwork network) {
        Questions.named(network).startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        return network;
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void findsThePathBothWaysInEveryMode(Mode mode) {
        TestNetwork network = rested(Keys.keyed(Meshes.line(5, 1).inMode(mode), Keys.key(2)));

        Trace trace = trace(network, 0, network.node(4).address());

        assertThat(nodesOf(trace.there())).containsExactly(0, 1, 2, 3, 4);
        assertThat(nodesOf(trace.back())).containsExactly(4, 3, 2, 1, 0);
        assertThat(last(trace.there()).outcome()).isEqualTo(Trace.Outcome.DELIVERS);
        assertThat(last(trace.back()).outcome()).isEqualTo(Trace.Outcome.DELIVERS);
        assertThat(trace.there().subList(0, 4)).allMatch(hop -> hop.pings() == 20 && hop.pongs() == 20);
    }

    @Test
    void agreesWithRealPacketsOverRandomUnevenCosts() {
        int asymmetric = 0;
        for (int seed = 0; seed < 15; seed++) {
            Random random = new Random(seed);
            TestNetwork network = new TestNetwork(10, seed);
            for (int i = 0; i < 18; i++) {
                int a = i < 9 ? i + 1 : 1 + random.nextInt(9);
                network.wire(a, random.nextInt(a), 1 + random.nextInt(60), 1 + random.nextInt(60), Channel.PERFECT);
            }
            Trace trace = trace(rested(network), 0, network.node(9).address());

            assertThat(nodesOf(trace.there())).as("seed %d", seed).isEqualTo(realPath(network, 0, 9));
            assertThat(nodesOf(trace.back())).as("seed %d", seed).isEqualTo(realPath(network, 9, 0));
            asymmetric += Set.copyOf(nodesOf(trace.there())).equals(Set.copyOf(nodesOf(trace.back()))) ? 0 : 1;
        }
        assertThat(asymmetric).isPositive();
    }

    private static List<Integer> realPath(TestNetwork network, int from, int to) {
        DataPacket packet = network.send(network.node(from), network.node(to).address(), _hops -> {});
        network.runFor(200);
        return network.trailOf(packet).stream().map(node -> indexOf(node.id())).toList();
    }

    @Test
    void pingsFindLossThatBeganAMomentAgo() {
        for (int lossy = 0; lossy < 5; lossy++) {
            TestNetwork network = rested(Meshes.line(6, lossy));
            network.link(lossy, lossy + 1, Channel.PERFECT.delivering(0.7, 0.7));

            Trace trace = trace(network, 0, network.node(5).address());

            assertThat(trace.there().stream().filter(hop -> hop.pongs() < hop.pings()))
                    .extracting(hop -> indexOf(hop.router()))
                    .containsExactly(lossy);
        }
    }

    @Test
    void tracesThatFollowEachOtherAsFastAsTheRationAllowsAllFinish() {
        TestNetwork network = rested(Meshes.line(6, 1));
        for (int second = 0; second < 120; second++) {
            network.node(0).handle(new Event.StartTrace(network.node(5).address()));
            network.node(5).handle(new Event.StartTrace(network.node(0).address()));
            network.runFor(1000);
        }

        assertThat(network.node(0).log())
                .filteredOn(Action.Traced.class::isInstance)
                .hasSizeBetween(22, 27)
                .allMatch(action -> ((Action.Traced) action).trace().back().size() == 6);
    }

    @Test
    void theWayBackLeadsToNoAnycastAddress() {
        TestNetwork network = Meshes.line(3, 1);
        network.node(0).rename(new RouterId(0x01020304));
        Prefix anycast = Prefix.host(Address.ipv4(0x09090909));
        network.node(0).announce(anycast);
        network.node(2).announce(anycast);

        assertThat(trace(rested(network), 0, network.node(2).address()).source())
                .contains(network.node(0).address());
    }

    @Test
    void showsWhereALoopInTheKernelsTablesTurns() {
        TestNetwork network = rested(Meshes.line(4, 2));
        Prefix target = Prefix.host(network.node(3).address());
        network.node(2)
                .table()
                .put(
                        target,
                        Route.via(
                                target, new Peer(TestNode.RADIO, network.node(1).address())));

        Trace trace = trace(network, 0, target.address());

        assertThat(nodesOf(trace.there())).containsExactly(0, 1, 2);
        assertThat(last(trace.there()).next()).contains(network.node(1).id());
        assertThat(trace.back()).isEmpty();
    }

    @Test
    void endsAtALinkThatHasDiedUnnoticedOrAMissingRoute() {
        TestNetwork network = rested(Meshes.line(4, 3));
        network.cut(2, 3);
        Trace dead = trace(network, 0, network.node(3).address());
        Trace nowhere = trace(network, 0, Address.ipv4(0x08080808));

        assertThat(nodesOf(dead.there())).containsExactly(0, 1, 2);
        assertThat(last(dead.there()).outcome()).isEqualTo(Trace.Outcome.FORWARDS_IN_VAIN);
        assertThat(nowhere.there()).extracting(Trace.Hop::outcome).containsExactly(Trace.Outcome.NO_ROUTE);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "BEST", "DST", "NSR"})
    void goesOnBeyondReleasedRouters(Mode mode) {
        TestNetwork network = Questions.named(Meshes.line(6, 4).inMode(mode));
        Questions.actAsReleased(network.node(2));
        Questions.actAsReleased(network.node(3));
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);

        Trace trace = trace(network, 0, network.node(5).address());

        assertThat(nodesOf(trace.there())).containsExactly(0, 1, 4, 5);
        assertThat(trace.there().get(1).presumed())
                .extracting(TraceTest::indexOf)
                .containsExactly(3, 4);
        assertThat(nodesOf(trace.back())).containsExactly(5, 4, 1, 0);
    }

    @Test
    void aRouterThatDeclinesNamesOnlyItsNextHop() {
        TestNetwork network = Meshes.line(3, 5);
        network.node(1).configure(settings -> settings.withSurveysAnswered(false));

        Trace trace = trace(rested(network), 0, network.node(2).address());

        assertThat(trace.there()).extracting(hop -> hop.link().isPresent()).containsExactly(true, false, false);
        assertThat(trace.there().get(1).pings()).isZero();
    }

    @Test
    void aHostThatKnowsNoNewActionIsGivenNone() {
        TestNetwork network = Meshes.line(3, 6);
        network.nodes()
                .forEach(node -> node.filterEvents(event -> {
                    assertThat(event)
                            .isNotInstanceOfAny(Event.LookedUp.class, Event.Examined.class, Event.Routed.class);
                    return event;
                }));
        Meshes.settled(network);

        assertThat(nodesOf(trace(network, 0, network.node(2).address()).back())).containsExactly(2, 1, 0);
        assertThat(Questions.survey(network, 0).answers())
                .hasSize(3)
                .allMatch(each -> each.problems().isEmpty());
    }
}
