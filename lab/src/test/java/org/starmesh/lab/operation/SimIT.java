package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Needs;

/** Tests of {@code starmesh sim} that need separate processes. */
class SimIT {
    private static String sim(Lab lab, String... before) {
        List<String> command = new ArrayList<>(List.of(before));
        command.addAll(List.of(
                Launcher.path(),
                "sim",
                "--mode=all",
                "--nodes=16",
                "--seconds=60",
                "--loss=0.1",
                "--fail=3@20-40",
                "--json"));
        ChildProcess sim = lab.start(command, "");
        sim.awaitExit(Duration.ofMinutes(5));
        return sim.result();
    }

    /** Each JVM orders its immutable sets and its identity hashes differently. */
    @Test
    void anotherJvmOnOneCoreAndWithoutPrivilegesPrintsTheSameBytes() {
        Needs.lab();
        try (Lab lab = Lab.open()) {
            String options =
                    "STARMESH_JAVA_OPTIONS=-XX:ActiveProcessorCount=1 -XX:TieredStopAtLevel=1 -Duser.language=de";

            assertThat(sim(lab))
                    .hasLineCount(8)
                    .isEqualTo(sim(lab, "env", options, "setpriv", "--bounding-set=-all", "--inh-caps=-all"));
        }
    }
}
