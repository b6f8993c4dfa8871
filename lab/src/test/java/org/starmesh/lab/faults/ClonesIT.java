package org.starmesh.lab.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/** The two ends of a line have the same router id, as when one's SD card is a copy of the other's. */
class ClonesIT {
    private static final int WATCH_SECONDS = 8;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @ParameterizedTest
    @CsvSource({"1, true", "3, true", "1, false"})
    void aCloneRaisesAnAlarmAndStartsNoRace(int hopsApart, boolean sameAddress) {
        Mesh mesh = net.build(MeshLayout.line(hopsApart + 1));
        if (sameAddress) {
            net.on(hopsApart)
                    .ip(
                            "address delete " + net.address(hopsApart) + "/32 dev mesh0",
                            "address add " + net.address(0) + "/32 dev mesh0");
        } else {
            net.configure(hopsApart, "router_id = \"" + net.address(0) + "\"");
        }
        mesh.nodes().forEach(node -> net.start(node.number()));

        Supplier<Optional<Integer>> alarmed =
                () -> Stream.of(0, hopsApart).filter(clone -> hasAlarm(clone)).findFirst();
        net.await("a clone raises the alarm", () -> alarmed.get().isPresent());

        int clone = alarmed.get().orElseThrow();
        net.awaitLog(clone, "router id");
        net.awaitFinding(clone, "router id");
        assertThat(net.metrics(clone)).containsPattern("(?m)^starmesh_duplicate_id 1");
        long before = updates(mesh);
        Wait.seconds(WATCH_SECONDS);
        assertThat(updates(mesh) - before)
                .isLessThan((long) WATCH_SECONDS * mesh.nodes().size());
    }

    private boolean hasAlarm(int node) {
        JsonValue duplicate = net.json(node, "status").get("duplicate_id");
        return duplicate.isPresent() && duplicate.asBoolean();
    }

    private long updates(Mesh mesh) {
        return mesh.nodes().stream()
                .mapToLong(node -> TestMesh.sum(net.counters(node.number()).get("updates")))
                .sum();
    }
}
