package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Capacity;
import org.starmesh.core.RouterId;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.core.tree.TreeReport;

class TopologyGraphTest {
    private static final RouterId SELF = new RouterId(1);
    private static final RouterId NEIGHBOR = new RouterId(2);
    private static final RouterId FAR = new RouterId(3);
    private static final long MINUTE = 60_000;

    private final TopologyGraph graph = new TopologyGraph(SELF, Capacity.FULL, vertex -> {});

    @Test
    void onlyAHigherSequenceNumberChangesALink() {
        graph.adopt(offering(new LinkState(NEIGHBOR, FAR, 20, 5)), null);
        graph.adopt(offering(new LinkState(NEIGHBOR, FAR, 30, 4)), null);
        assertThat(graph.edge(NEIGHBOR, FAR).newest.cost()).isEqualTo(20);

        graph.adopt(offering(new LinkState(NEIGHBOR, FAR, 10, 6)), null);
        assertThat(graph.edge(NEIGHBOR, FAR).newest.cost()).isEqualTo(10);
    }

    @Test
    void aLinkInANeighborsTreeNeverAges() {
        TreeView view = graph.adopt(offering(new LinkState(NEIGHBOR, FAR, 20, 5)), null);
        for (int hour = 0; hour < 3; hour++) {
            graph.age(List.of(view), hour * 60L * MINUTE);
        }

        assertThat(graph.isUsable(graph.edge(NEIGHBOR, FAR))).isTrue();
    }

    @Test
    void aFailedLinkRefutesItsOlderStatesForAnHourAndIsThenErased() {
        LinkState failure = new LinkState(NEIGHBOR, FAR, LinkState.FAILED, 6);
        graph.release(graph.adopt(new TreeReport(SourceTree.empty(NEIGHBOR), Set.of(failure)), null));
        graph.age(List.of(), 0);
        graph.age(List.of(), 59 * MINUTE);
        TreeView stale = graph.adopt(offering(new LinkState(NEIGHBOR, FAR, 20, 5)), null);
        assertThat(stale.isOutdated(0)).isTrue();

        graph.release(stale);
        graph.age(List.of(), 60 * MINUTE);
        graph.age(List.of(), 120 * MINUTE);
        assertThat(graph.find(FAR)).isNull();
    }

    @Test
    void everNewRoutersReuseTheRoomOfForgottenOnes() {
        TreeView view = null;
        for (int round = 0; round < 1000; round++) {
            view = graph.adopt(offering(new LinkState(NEIGHBOR, new RouterId(100 + round), 20, 1)), view);
            graph.age(List.of(view), round * MINUTE);
        }

        assertThat(graph.capacity()).isLessThan(10);
    }

    @Test
    void aReportPastTheLimitHasNoRoom() {
        assertThat(graph.hasRoomFor(fan(Capacity.FULL.routers() - 2))).isTrue();
        assertThat(graph.hasRoomFor(fan(Capacity.FULL.routers()))).isFalse();
    }

    private static TreeReport fan(int size) {
        return offering(IntStream.range(0, size)
                .mapToObj(i -> new LinkState(NEIGHBOR, new RouterId(100 + i), 16, 1))
                .toArray(LinkState[]::new));
    }

    private static TreeReport offering(LinkState... links) {
        return new TreeReport(SourceTree.of(NEIGHBOR, List.of(links)), Set.of());
    }
}
