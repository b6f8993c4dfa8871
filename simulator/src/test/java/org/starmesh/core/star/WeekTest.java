package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Footprint;
import org.starmesh.sim.network.TestNode;

@Tag("slow")
@Tag("slow")
class WeekTest {
    @Test
    void afterAWeekOfFaultsAllPairsDeliverAndMemoryHasLevelledOff() {

        Week week = new Week(1);
        List<Long> objects = new ArrayList<>();
        for (int day = 0; day < 7; day++) {
            week.runDay();
            assertThat(Audit.fault(week.network)).isEmpty();
            objects.add(Footprint.of(
                            week.network.nodes().stream().map(TestNode::router).toArray())
                    .totalCount());
        }

        System.out.println("objects held by all routers after each day: " + objects);
        assertThat(objects.get(6)).isLessThan(objects.get(0) * 3 / 2);
        assertThat(week.network.nodes()).noneMatch(node -> node.status().duplicateId());
    }
}
