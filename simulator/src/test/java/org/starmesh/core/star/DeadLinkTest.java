package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** What a router shows of links that have been cut. */
class DeadLinkTest {
    private static final int SEEDS = 60;

    private static Set<RouterId> link(RouterId one, RouterId other) {
        return Set.of(one, other);
    }

    private static Set<RouterId> link(TestNetwork network, int one, int other) {
        return link(network.node(one).id(), network.node(other).id());
    }

    private static List<Set<RouterId>> linksOf(List<RouterId> path) {
        return IntStream.range(1, path.size())
                .mapToObj(hop -> link(path.get(hop - 1), path.get(hop)))
                .toList();
    }

    private static List<Set<RouterId>> linksOf(Topology topology) {
        return topology.edges().stream()
                .map(edge -> link(edge.from(), edge.to()))
                .toList();
    }

    @Test
    void aLinkIsNotShownOnceItsReverseHasFailed() {
        TestNetwork network = Meshes.ring(10, 1);
        network.link(0, 5);
        network.link(2, 8);
        Meshes.settled(network);
        new SteadyFlow(network, 0, 4, 10);
        network.cut(0, 5);
        network.runFor(60_000);
        network.link(0, 5);
        network.runFor(120_000);
        assertThat(linksOf(network.node(0).router().topology())).contains(link(network, 4, 5));

        network.cut(4, 5);
        network.runFor(120_000);
        for (TestNode node : network.nodes()) {
            assertThat(linksOf(node.router().topology())).doesNotContain(link(network, 4, 5));
            assertThat(node.router().routes())
                    .noneMatch(route -> linksOf(route.path()).contains(link(network, 4, 5)));
        }

        network.link(4, 5);
        network.runFor(120_000);
        assertThat(linksOf(network.node(0).router().topology())).contains(link(network, 4, 5));
    }

    /** The paths that remain wrong are those of routers that LORA has not told. */
    @Test
    @Tag("slow")
    void aPathAvoidsEveryLinkThatItsRouterKnowsToBeDead() {
        int paths = 0;
        int overDeadLinks = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            int size = random.nextInt(8, 17);
            TestNetwork network = Meshes.ring(size, seed);
            List<int[]> links = new ArrayList<>();
            IntStream.range(0, size).forEach(node -> links.add(new int[] {node, (node + 1) % size}));
            for (int chord = 0; chord < size / 3; chord++) {
                int from = random.nextInt(size);
                int to = (from + random.nextInt(2, size - 1)) % size;
                links.add(new int[] {from, to});
                network.link(from, to);
            }
            Meshes.settled(network);
            List<int[]> down = new ArrayList<>();
            Set<Set<RouterId>> cut = new HashSet<>();
            for (int change = 0; change < 6; change++) {
                if (down.size() > random.nextInt(3)) {
                    int[] ends = down.remove(random.nextInt(down.size()));
                    cut.remove(link(network, ends[0], ends[1]));
                    network.link(ends[0], ends[1]);
                } else {
                    int[] ends = links.get(random.nextInt(links.size()));
                    if (cut.add(link(network, ends[0], ends[1]))) {
                        down.add(ends);
                    }
                    network.cut(ends[0], ends[1]);
                }
                network.runFor(180_000);
                for (TestNode node : network.nodes()) {
                    List<Set<RouterId>> shown = linksOf(node.router().topology());
                    for (RouteStatus route : node.router().routes()) {
                        checkPath(route, shown, "seed " + seed);
                        paths++;
                        overDeadLinks += linksOf(route.path()).stream().anyMatch(cut::contains) ? 1 : 0;
                    }
                }
            }
        }
        assertThat(overDeadLinks).isLessThan(paths / 100);
    }

    private static void checkPath(RouteStatus route, List<Set<RouterId>> shown, String run) {
        List<RouterId> path = List.copyOf(route.path());
        assertThat(path).as(run).doesNotHaveDuplicates();
        assertThat(Address.ipv4(path.get(1).bits()))
                .as(run)
                .isEqualTo(route.route().nextHops().get(0).peer().address());
        if (!shown.containsAll(linksOf(path))) {
            Set<RouterId> reached = new HashSet<>(Set.of(path.get(1)));
            for (int round = 0; round < shown.size(); round++) {
                shown.stream()
                        .filter(link -> !link.contains(path.get(0)) && !Collections.disjoint(link, reached))
                        .forEach(reached::addAll);
            }
            assertThat(reached)
                    .as("%s: where the next hop of %s is known to lead", run, route)
                    .doesNotContain(path.get(path.size() - 1));
        }
    }
}
