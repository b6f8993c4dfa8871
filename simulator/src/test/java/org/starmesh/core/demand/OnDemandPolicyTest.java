package org.starmesh.core.demand;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.fixture.Prefixes.IPV4_LAN;
import static org.starmesh.sim.fixture.Prefixes.IPV6_LAN;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Action;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** Filters and IP families in the modes that find routes on demand. The ring's short way from a to c is through b. */
@ParameterizedClass
@MethodSource("org.starmesh.core.demand.OnDemandTest#modes")
class OnDemandPolicyTest {
    private final Mode mode;
    private final PaperFigure ring;

    OnDemandPolicyTest(Mode mode) {
        this.mode = mode;
        ring = new PaperFigure(mode, 8, "ab bc cd de ef fg gh ha");
        for (TestNode node : ring.network.nodes()) {
            node.useIpv6(true);
            node.configure(settings ->
                    settings.withDiagnostics(true).withMeshPrefixes(List.of(TestNetwork.MESH, IPV4_LAN, IPV6_LAN)));
        }
    }

    private SteadyFlow flow(Prefix prefix) {
        ring.network.runFor(20_000);
        SteadyFlow flow = new SteadyFlow(ring.network, ring.node('a'), prefix.address(), 2);
        ring.network.runFor(10_000);
        return flow;
    }

    /** The route must outlast several renewals and lifetimes. */
    private void assertLastingPath(SteadyFlow flow, Prefix prefix, String path) {
        for (int i = 0; i < 8; i++) {
            assertThat(ring.send('a', prefix.address())).isEqualTo(path);
            ring.network.runFor(25_000);
        }
        assertThat(flow.longestGapMillis()).isLessThan(3000);
        assertThat(ring.node('a').router().refused()).isEmpty();
    }

    private void refuse(char announcer, List<TestNode> refusing) {
        RouterId stray = ring.node(announcer).id();
        refusing.forEach(node -> node.configure(settings ->
                settings.withAnnouncerFilter((prefix, router) -> !prefix.equals(IPV4_LAN) || !router.equals(stray))));
    }

    private void deny(char at) {
        ring.node(at).configure(settings -> settings.withFilter(prefix -> !prefix.equals(IPV4_LAN)));
    }

    /** NSR's relays do not look into the packets, so neither a filter nor a link's family is in their way. */
    private String wayRound() {
        return mode.encapsulates() ? "abc" : "ahgfedc";
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void thePermittedAnnouncerIsFoundThoughARefusedOneIsNearer(boolean everyoneFilters) {
        refuse('b', everyoneFilters ? ring.network.nodes() : List.of(ring.node('a')));
        ring.node('b').announce(IPV4_LAN);
        ring.node('f').announce(IPV4_LAN);

        assertLastingPath(flow(IPV4_LAN), IPV4_LAN, "ahgf");
    }

    @Test
    void bothFamiliesLeaveAnAnnouncerThatWithdrawsThemTogether() {
        List<Prefix> prefixes = List.of(IPV4_LAN, IPV6_LAN);
        prefixes.forEach(prefix -> ring.node('b').offer(prefix, 0));
        prefixes.forEach(prefix -> ring.node('f').offer(prefix, 0));
        List<SteadyFlow> flows = prefixes.stream().map(this::flow).toList();
        prefixes.forEach(ring.node('b')::withdraw);
        ring.network.runFor(10_000);

        assertThat(flows).allSatisfy(flow -> assertThat(flow.longestGapMillis()).isLessThan(3000));
        assertThat(ring.send('a', IPV6_LAN.address())).isEqualTo("ahgf");
    }

    /** Both b and c have used g, and only the one that relays a's packets hears at once that g has withdrawn. */
    @Test
    void aNeighborsOutdatedRouteDoesNotLeadBackToAnAnnouncerThatHasWithdrawn() {
        PaperFigure mesh = new PaperFigure(mode, 7, "ab bg ac cg ad de ef");
        for (TestNode node : mesh.network.nodes()) {
            node.configure(settings -> settings.withMeshPrefixes(List.of(TestNetwork.MESH, IPV4_LAN)));
        }
        mesh.node('g').offer(IPV4_LAN, 0);
        mesh.node('f').offer(IPV4_LAN, 0);
        mesh.network.runFor(20_000);
        assertThat(mesh.send('b', IPV4_LAN.address())).isEqualTo("bg");
        assertThat(mesh.send('c', IPV4_LAN.address())).isEqualTo("cg");
        new SteadyFlow(mesh.network, mesh.node('a'), IPV4_LAN.address(), 2);
        mesh.network.runFor(5000);
        assertThat(mesh.send('a', IPV4_LAN.address())).endsWith("g");

        mesh.node('g').withdraw(IPV4_LAN);
        mesh.network.runFor(5000);
        assertThat(mesh.send('a', IPV4_LAN.address())).isEqualTo("adef");

        mesh.node('g').offer(IPV4_LAN, 0);
        mesh.node('f').withdraw(IPV4_LAN);
        mesh.network.runFor(5000);
        assertThat(mesh.send('a', IPV4_LAN.address())).endsWith("g");
    }

    @Test
    void aFlowLeavesAnAnnouncerThatIsRefusedLater() {
        ring.node('b').announce(IPV4_LAN);
        ring.node('f').announce(IPV4_LAN);
        SteadyFlow flow = flow(IPV4_LAN);
        refuse('b', ring.network.nodes());
        ring.network.runFor(3000);

        assertLastingPath(flow, IPV4_LAN, "ahgf");
    }

    /** b has no filter, and would deliver to c. NSR names the announcer in each packet. */
    @Test
    void aNeighborThatLeadsToARefusedAnnouncerIsNotUsed() {
        ring.fail("ha");
        refuse('c', List.of(ring.node('a')));
        ring.node('c').announce(IPV4_LAN);
        ring.node('d').announce(IPV4_LAN);
        flow(IPV4_LAN);

        assertThat(ring.send('a', IPV4_LAN.address())).isEqualTo(mode.encapsulates() ? "abcd" : "a!");
    }

    @Test
    void ipv6TakesTheLongerPathThatCarriesIt() {
        ring.node('b').useFamilies(TestNode.RADIO, true, false);
        ring.node('c').announce(IPV6_LAN);
        new SteadyFlow(ring.network, 0, 2, 2);

        assertLastingPath(flow(IPV6_LAN), IPV6_LAN, wayRound());
        assertThat(ring.send('a', 'c')).isEqualTo("abc");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void trafficGoesRoundARelayThatDeniesItsPrefix(boolean whileFlowing) {
        ring.node('c').announce(IPV4_LAN);
        if (!whileFlowing) {
            deny('b');
        }
        SteadyFlow flow = flow(IPV4_LAN);
        deny('b');
        ring.network.runFor(3000);

        assertLastingPath(flow, IPV4_LAN, wayRound());
    }

    @Test
    void aPrefixThatWasSoughtInVainIsRefusedUntilTheFilterChanges() {
        ring.node('c').announce(IPV4_LAN);
        refuse('c', List.of(ring.node('a')));
        flow(IPV4_LAN);
        assertThat(ring.node('a').router().refused()).isEqualTo(Map.of(IPV4_LAN, RouteReason.FILTERED));

        refuse('d', List.of(ring.node('a')));
        ring.network.runFor(6000);
        assertThat(ring.node('a').router().refused()).isEmpty();
        assertThat(ring.send('a', IPV4_LAN.address())).isEqualTo("abc");
    }

    @Test
    void aSourceWithoutIpv6KnowsWhyItHasNoRoute() {
        ring.node('a').useFamilies(TestNode.RADIO, true, false);
        ring.node('c').announce(IPV6_LAN);
        flow(IPV6_LAN);

        assertThat(ring.node('a').router().refused())
                .isEqualTo(mode.encapsulates() ? Map.of() : Map.of(IPV6_LAN, RouteReason.NO_IPV6));
    }

    private void claim(char at, Prefix prefix) {
        ring.node(at).configure(settings -> settings.withExclusivePrefixes(_prefix -> true));
        ring.node(at).announce(prefix);
    }

    private List<List<RouterId>> rivalsHeardOf(char at) {
        return ring.node(at).log().stream()
                .flatMap(action ->
                        action instanceof Action.PrefixShared shared ? Stream.of(shared.others()) : Stream.of())
                .toList();
    }

    @Test
    void rivalsLearnOfEachOtherWithoutTrafficAndUntilOneWithdraws() {
        claim('a', IPV6_LAN);
        ring.network.runFor(60_000);
        claim('e', IPV6_LAN);
        ring.network.runFor(3000);
        assertThat(rivalsHeardOf('a')).containsExactly(List.of(ring.node('e').id()));
        assertThat(rivalsHeardOf('e')).containsExactly(List.of(ring.node('a').id()));

        ring.network.runFor(300_000);
        assertThat(rivalsHeardOf('a')).hasSize(1);
        ring.node('e').announce();
        ring.network.runFor(2000);
        assertThat(rivalsHeardOf('a')).containsExactly(List.of(ring.node('e').id()), List.of());
    }

    @Test
    void aRivalIsForgottenWhenItLeavesAndFoundWhenItJoinsAgain() {
        claim('a', IPV4_LAN);
        claim('e', IPV4_LAN);
        ring.network.runFor(3000);
        ring.fail("de");
        ring.fail("ef");
        ring.network.runFor(140_000);
        List<RouterId> rival = List.of(ring.node('e').id());
        assertThat(rivalsHeardOf('a')).containsExactly(rival, List.of());

        ring.link("de");
        ring.network.runFor(10_000);
        assertThat(rivalsHeardOf('a')).containsExactly(rival, List.of(), rival);
    }

    @Test
    void aPrefixWithoutARivalIsNotClaimedAgainSoon() {
        claim('a', IPV4_LAN);
        ring.network.runFor(60_000);
        List<String> sent = new ArrayList<>();
        ring.network.listen((_node, payload) -> sent.addAll(DatagramText.describe(payload)));
        ring.network.runFor(600_000);

        assertThat(sent).isNotEmpty().noneMatch(line -> line.contains(" claims "));
    }
}
