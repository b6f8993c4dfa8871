package org.starmesh.map.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.starmesh.map.MeshMap;
import org.starmesh.plan.PlanGraph;
import org.starmesh.plan.WeakPoints;
import org.starmesh.text.Failure;

/** A Jazzer target. Any text must give a sound map, or a failure that names the file. */
public final class MapFuzzer {
    private MapFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        isAccepted(new String(input, UTF_8));
    }

    static boolean isAccepted(String text) {
        MeshMap map;
        try {
            map = MapFile.read(Path.of("map"), text, _warning -> {});
        } catch (Failure failure) {
            assertThat(failure.text()).matches("(?s)map(:\\d+: | is empty| has fewer than two).*");
            return false;
        }
        assertThat(map.links()).allSatisfy(link -> {
            assertThat(link.b()).isBetween(link.a() + 1, map.nodes().ids().size() - 1);
            assertThat(link.forward()).isBetween(0.0, 1.0);
            assertThat(link.reverse()).isBetween(0.0, 1.0);
        });
        assertThat(String.join("", map.nodes().labels())).doesNotContainPattern("\\p{Cc}");
        assertThat(new WeakPoints(PlanGraph.of(map, map.gateways())).links())
                .hasSizeLessThanOrEqualTo(map.links().size());
        return true;
    }
}
