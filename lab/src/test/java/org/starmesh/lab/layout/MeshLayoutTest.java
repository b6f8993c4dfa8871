package org.starmesh.lab.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MeshLayoutTest {
    @Test
    void aGridDoesNotWrapAndMayEndInAShortRow() {
        assertThat(MeshLayout.grid(8, 3).hopsFrom(0)).containsExactly(0, 1, 2, 1, 2, 3, 2, 3);
    }

    @Test
    void aRingWithOneCutIsALineAndWithTwoIsSplit() {
        MeshLayout cut = MeshLayout.ring(5).without(0, 1);

        assertThat(cut.hopsFrom(0)).containsExactly(0, 4, 3, 2, 1);
        assertThat(cut.without(3, 2).hopsFrom(0)[2]).isInfinite();
        assertThat(cut.changesTo(MeshLayout.line(5))).isEqualTo(2);
    }

    @Test
    void theBestDeliveryMayTakeTheLongerPath() {
        MeshLayout triangle =
                MeshLayout.ring(3).withEveryLink(Loss.ofEveryFrame(0.1)).with(0, 2, Loss.ofEveryFrame(0.5));

        assertThat(triangle.bestDelivery(new Pair(0, 2))).isCloseTo(0.81, within(1e-9));
        assertThat(MeshLayout.unlinked(2).bestDelivery(new Pair(0, 1))).isZero();
    }

    @Test
    void aGeneratedLossyMeshIsConnectedAndDependsOnlyOnItsSeed() {
        for (int seed = 0; seed < 20; seed++) {
            MeshLayout layout = new RandomLayouts(30, new Random(seed)).lossy();

            assertThat(Arrays.stream(layout.hopsFrom(0)).max().orElseThrow()).isFinite();
            assertThat(layout.links().values()).anyMatch(loss -> loss.broadcast() > 0.3);
            assertThat(layout).isEqualTo(new RandomLayouts(30, new Random(seed)).lossy());
        }
    }

    @Test
    void aMapGivesEachDirectionItsOwnLoss(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("mesh.json"), """
                {"type": "NetworkGraph", "nodes": [{"id": "a"}, {"id": "b"}], "links": [
                  {"source": "b", "target": "a", "properties": {"delivery_forward": 0.5, "delivery_reverse": 1}}]}
                """);

        assertThat(SimulatorLayouts.readMap(file).links())
                .isEqualTo(Map.of(
                        new MeshLayout.DirectedLink(1, 0, 0),
                        new Loss(0.5, 0.0625),
                        new MeshLayout.DirectedLink(0, 1, 0),
                        Loss.NONE));
        assertThatThrownBy(() -> SimulatorLayouts.readMap(Path.of("/dev/zero")))
                .hasMessageContaining("not a regular file");
    }

    @Test
    void movingNodesChangeAFewLinksEachSecond() {
        List<MeshLayout> layouts = new RandomLayouts(30, new Random(1)).moving(120);

        assertThat(layouts.get(0).changesTo(layouts.get(1))).isLessThan(10);
        assertThat(layouts.get(0).changesTo(layouts.get(119))).isGreaterThan(50);
    }
}
