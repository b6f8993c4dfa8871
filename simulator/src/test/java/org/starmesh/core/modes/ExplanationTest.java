package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteExplanation.Candidate;
import org.starmesh.core.RouteExplanation.Origin;
import org.starmesh.core.RouteExplanation.Outcome;
import org.starmesh.core.RouteExplanation.Verdict;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** Explanations agree with the installed routes, on random meshes with filters, gateways and changing links. */
@Tag("slow")
class ExplanationTest {
    private static final Prefix GATEWAYS = new Prefix(Address.ipv4(0x0a000100), 24);
    private static final Prefix IPV6 = new Prefix(Address.of(HexFormat.of().parseHex("fd" + "00".repeat(15))), 48);
    private static final int SIZE = 9;
    private static final int SEEDS = 10;

    private final Set<Verdict> verdicts = EnumSet.noneOf(Verdict.class);
    private final Set<Outcome> outcomes = EnumSet.noneOf(Outcome.class);

    @ParameterizedTest
    @EnumSource(Mode.class)
    void theExplanationAgreesWithTheInstalledRoute(Mode mode) {
        for (long seed = 0; seed < SEEDS; seed++) {
            run(mode, seed);
        }
        assertThat(verdicts).contains(Verdict.CHOSEN);
        assertThat(outcomes).contains(Outcome.ROUTED, Outcome.LOCAL, Outcome.FILTERED);
        if (mode == Mode.STAR) {
            assertThat(verdicts)
                    .contains(
                            Verdict.COSTLIER,
                            Verdict.TIE,
                            Verdict.HYSTERESIS,
                            Verdict.COULD_LOOP,
                            Verdict.LEADS_BACK,
                            Verdict.DECLINES,
                            Verdict.NO_IPV6,
                            Verdict.FILTERED);
        }
    }

    private void run(Mode mode, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        TestNetwork network = new TestNetwork(SIZE, seed).inMode(mode);
        List<int[]> wires = new ArrayList<>();
        for (int a = 1; a < SIZE; a++) {
            for (int b : random.ints(2, 0, a).distinct().toArray()) {
                wires.add(new int[] {a, b});
                wire(network, a, b, random);
            }
        }
        RouterId distrusted = network.node(0).id();
        network.node(0).offer(GATEWAYS, 0);
        network.node(SIZE - 1).offer(GATEWAYS, 8 * random.nextInt(3));
        network.node(1).offer(IPV6, 0);
        network.node(random.nextInt(2, 5))
                .configure(settings -> settings.withFilter(prefix -> !prefix.equals(GATEWAYS)));
        network.node(random.nextInt(5, 8))
                .configure(settings -> settings.withAnnouncerFilter(
                        (prefix, router) -> !prefix.equals(GATEWAYS) || !router.equals(distrusted)));
        network.startAll();
        network.runFor(20_000);
        for (int node = 1; mode.isOnDemand() && node < SIZE - 1; node++) {
            new SteadyFlow(
                    network,
                    network.node(node),
                    node % 2 == 0
                            ? GATEWAYS.address()
                            : network.node(SIZE - 1 - node).address(),
                    1);
        }
        for (int change = 0; change < 6; change++) {
            int[] ends = wires.get(random.nextInt(wires.size()));
            if (random.nextInt(3) == 0) {
                network.cut(ends[0], ends[1]);
            } else {
                wire(network, ends[0], ends[1], random);
            }
            for (int moment = 0; moment < 5; moment++) {
                network.runFor(1L << random.nextInt(11));
                check(network, false, mode + ", seed " + seed);
            }
            network.runFor(60_000);
            check(network, !mode.isOnDemand(), mode + ", seed " + seed);
        }
    }

    private static void wire(TestNetwork network, int a, int b, SplittableRandom random) {
        network.wire(a, b, 2 * random.nextInt(6, 14), 2 * random.nextInt(6, 14), Channel.PERFECT);
        boolean hasIpv6 = (a + b) % 4 != 0;
        network.node(a).useFamilies("wire" + b, true, hasIpv6);
        network.node(b).useFamilies("wire" + a, true, hasIpv6);
    }

    private void check(TestNetwork network, boolean isAtRest, String run) {
        List<Prefix> prefixes = new ArrayList<>(List.of(GATEWAYS, IPV6));
        network.nodes().forEach(node -> prefixes.add(Prefix.host(node.address())));
        for (TestNode node : network.nodes()) {
            Router router = node.router();
            Map<Prefix, RouteStatus> routes = router.routes().stream()
                    .collect(Collectors.toMap(each -> each.route().prefix(), each -> each));
            for (Prefix prefix : prefixes) {
                Optional<RouteExplanation> found = router.explain(prefix);
                String where = run + ", at " + node + ": " + found;
                assertThat(found.filter(each -> each.outcome() == Outcome.ROUTED)
                                .flatMap(RouteExplanation::route))
                        .as(where)
                        .isEqualTo(Optional.ofNullable(routes.get(prefix)));
                if (router.refused().containsKey(prefix)) {
                    assertThat(found.map(RouteExplanation::outcome))
                            .as(where)
                            .contains(Outcome.of(router.refused().get(prefix)));
                }
                for (Origin each :
                        isAtRest ? found.map(RouteExplanation::announcers).orElse(List.of()) : List.<Origin>of()) {
                    TestNode owner = network.node(
                            each.router().bits() - network.node(0).id().bits());
                    assertThat(each.announcedCost())
                            .as(where)
                            .isEqualTo(owner.offered().getOrDefault(prefix, new Cost(0)));
                }
                found.ifPresent(each -> check(each, node, isAtRest, where));
            }
        }
    }

    private void check(RouteExplanation found, TestNode node, boolean isAtRest, String where) {
        outcomes.add(found.outcome());
        found.neighbors().forEach(each -> verdicts.add(each.verdict()));
        List<Candidate> chosen = found.neighbors().stream()
                .filter(each -> each.verdict() == Verdict.CHOSEN || each.verdict() == Verdict.PROVISIONAL)
                .toList();
        List<RouterId> announcer = found.announcers().stream()
                .filter(each -> each.verdict() == Verdict.CHOSEN)
                .map(Origin::router)
                .toList();
        if (found.route().isEmpty()) {
            assertThat(chosen).as(where).isEmpty();
            assertThat(announcer)
                    .as(where)
                    .isEqualTo(found.outcome() == Outcome.LOCAL ? List.of(node.id()) : List.of());
            return;
        }
        RouteStatus status = found.route().get();
        Route installed = node.table().getOrDefault(found.prefix(), status.route());
        assertThat(chosen)
                .as(where)
                .map(each -> each.peer().interfaceName())
                .containsExactlyInAnyOrderElementsOf(installed.nextHops().stream()
                        .map(hop -> hop.peer().interfaceName())
                        .toList());
        assertThat(announcer)
                .as(where)
                .containsExactly(status.path().get(status.path().size() - 1));
        if (isAtRest) {
            assertThat(chosen.get(0).distance()).as(where).contains(status.cost());
            assertThat(found.neighbors()).as(where).hasSize((int) node.status().neighbors().stream()
                    .filter(link -> link.state().isRoutedOver())
                    .count());
            found.neighbors().forEach(each -> checkFigures(each, status.cost().value(), where));
        }
    }

    private static void checkFigures(Candidate neighbor, int cost, String where) {
        int distance = neighbor.distance().map(Cost::value).orElse(-1);
        boolean agrees = switch (neighbor.verdict()) {
            case COSTLIER -> distance > cost;
            case TIE -> distance == cost;
            case HYSTERESIS -> distance < cost && distance >= cost - cost / 6;
            case COULD_LOOP ->
                neighbor.loopRisk()
                        .filter(risk -> risk.theirs().value() >= risk.ours().value())
                        .isPresent();
            case NO_PATH -> distance < 0;
            case PENDING, PROVISIONAL, NO_REPORT -> false;
            default -> true;
        };
        assertThat(agrees).as("%s in %s", neighbor, where).isTrue();
    }
}
