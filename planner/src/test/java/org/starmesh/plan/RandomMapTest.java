package org.starmesh.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Nameplate;

/** The maps have none to many gateways, parallel links and islands. */
class RandomMapTest {
    private static BruteForce randomMap(SplittableRandom random, int maxNodes) {
        int nodes = 2 + random.nextInt(maxNodes - 1);
        List<List<Integer>> links = new ArrayList<>();
        double attached = random.nextBoolean() ? 1 : 0.7;
        for (int node = 1; node < nodes; node++) {
            if (random.nextDouble() < attached) {
                links.add(List.of(random.nextInt(node), node));
            }
        }
        for (int extra = random.nextInt(nodes); extra > 0; extra--) {
            int a = random.nextInt(nodes - 1);
            links.add(random.nextInt(links.size() + 1), List.of(a, random.nextInt(a + 1, nodes)));
        }
        Set<Integer> gateways = new HashSet<>();
        random.ints(random.nextInt(5), 0, nodes).forEach(gateways::add);
        return new BruteForce(nodes, links, gateways);
    }

    private static WeakPoints search(BruteForce map) {
        PlanGraph graph = new PlanGraph(map.nodes(), map.gateways());
        map.links().forEach(link -> graph.link(link.get(0), link.get(1)));
        return new WeakPoints(graph);
    }

    /** In a square of about 1 km; some nodes have no position. */
    private static Reach randomReach(SplittableRandom random, int nodes) {
        Map<Integer, Nameplate.Position> positions = new HashMap<>();
        for (int node = random.nextInt(2); node < nodes; node++) {
            positions.put(node, new Nameplate.Position(random.nextDouble(0.01), random.nextDouble(0.01)));
        }
        return new Reach(nodes, positions, random.nextBoolean() ? OptionalDouble.of(600) : OptionalDouble.empty());
    }

    @Test
    void theWeakPointsAreThoseOfABruteForceSearchWorstFirst() {
        for (int seed = 0; seed < 2000; seed++) {
            BruteForce map = randomMap(new SplittableRandom(seed), seed % 50 == 0 ? 60 : 14);
            WeakPoints weak = search(map);
            Map<List<Integer>, BruteForce.Harm> found = new HashMap<>();
            weak.all.forEach(point -> found.put(point.ends(), new BruteForce.Harm(point.cutOff(), point.splitOff())));

            assertThat(found)
                    .as("%s", map)
                    .hasSize(weak.all.size())
                    .isEqualTo(map.weakPoints(map.links().size()));
            assertThat(weak.all)
                    .isSortedAccordingTo(Comparator.comparingInt(
                                    (WeakPoint point) -> point.cutOff().cardinality())
                            .thenComparingInt(point -> point.splitOff().cardinality())
                            .reversed());
        }
    }

    @Test
    void eachBackupLinkGainsWhatItSaysAndNoOtherInReachGainsMore() {
        int suggested = 0;
        for (int seed = 0; seed < 400; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            BruteForce map = randomMap(random, 10);
            Reach reach = randomReach(random, map.nodes());
            List<NewLink> links = BackupLinks.suggest(search(map), reach, 2);
            for (NewLink link : links) {
                assertThat(reach.allows(reach.squareOfDistance(link.a(), link.b())))
                        .isTrue();
                assertThat(List.of(link.fewerCutOff(), link.fewerApart()))
                        .as("%s in %s", link, map)
                        .isEqualTo(gain(map, link.a(), link.b()))
                        .isEqualTo(bestGain(map, reach));
                map = map.with(link.a(), link.b());
                suggested++;
            }
            if (links.size() < 2) {
                assertThat(bestGain(map, reach)).as("%s", map).containsExactly(0L, 0L);
            }
        }
        assertThat(suggested).isGreaterThan(300);
    }

    private static List<Long> bestGain(BruteForce map, Reach reach) {
        List<List<Long>> gains = new ArrayList<>(List.of(List.of(0L, 0L)));
        for (int a = 0; a < map.nodes(); a++) {
            BitSet part = map.reach(a, -1, -1);
            for (int b = a + 1; b < map.nodes(); b++) {
                boolean isBackup = part.get(b) || (map.hasGateway(part) && map.hasGateway(map.reach(b, -1, -1)));
                if (isBackup && !map.links().contains(List.of(a, b)) && reach.allows(reach.squareOfDistance(a, b))) {
                    gains.add(gain(map, a, b));
                }
            }
        }
        return gains.stream()
                .max(Comparator.comparing((List<Long> gain) -> gain.get(0)).thenComparing(gain -> gain.get(1)))
                .orElseThrow();
    }

    /** Parts that were apart anyway may split again at no harm. */
    private static List<Long> gain(BruteForce map, int a, int b) {
        ToIntFunction<BruteForce.Harm> cutOff = harm -> harm.cutOff().cardinality();
        ToIntFunction<BruteForce.Harm> apart =
                harm -> harm.cutOff().cardinality() + harm.splitOff().cardinality();
        int failing = map.links().size();
        return List.of(
                sum(map, failing, cutOff) - sum(map.with(a, b), failing, cutOff),
                map.reach(a, -1, -1).get(b) ? sum(map, failing, apart) - sum(map.with(a, b), failing, apart) : 0);
    }

    private static long sum(BruteForce map, int failing, ToIntFunction<BruteForce.Harm> count) {
        return map.weakPoints(failing).values().stream().mapToInt(count).sum();
    }

    @Test
    void linksToIslandsServeEveryNodeTheLargestIslandFirst() {
        for (int seed = 0; seed < 500; seed++) {
            BruteForce map = randomMap(new SplittableRandom(seed), 20);
            List<NewLink> links =
                    IslandLinks.suggest(search(map), new Reach(map.nodes(), Map.of(), OptionalDouble.empty()), 20);
            for (NewLink link : links) {
                assertThat(List.of(map.reach(link.a(), -1, -1), map.reach(link.b(), -1, -1)))
                        .doesNotHaveDuplicates()
                        .anyMatch(part -> part.cardinality() == link.connects());
                map = map.with(link.a(), link.b());
            }

            assertThat(links).extracting(NewLink::connects).isSortedAccordingTo(Comparator.reverseOrder());
            assertThat(search(map).islands()).allMatch(Island::hasGateway);
        }
    }

    @Test
    void aLongLineDoesNotOverflowTheStack() {
        PlanGraph line = new PlanGraph(10_000, Set.of(0));
        for (int node = 1; node < line.nodes(); node++) {
            line.link(node - 1, node);
        }

        assertThat(new WeakPoints(line).links()).hasSize(9999);
    }

    @Test
    void distancesAreRightAcrossTheDateLine() {
        Map<Integer, Nameplate.Position> positions =
                Map.of(0, new Nameplate.Position(60, 179.99), 1, new Nameplate.Position(60, -179.99));

        assertThat(new Reach(2, positions, OptionalDouble.empty()).metres(0, 1)).hasValueCloseTo(1112.0, within(1.0));
    }
}
