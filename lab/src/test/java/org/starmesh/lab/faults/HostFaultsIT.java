package org.starmesh.lab.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/**
 * Faults of the machine under a daemon: its clock, its sysctls and its state. Each is confined to that daemon's
 * process.
 */
class HostFaultsIT {
    private static final int RELAY = 1;

    @RegisterExtension
    static final TestMesh net = TestMesh.forAllTests();

    private static Mesh mesh;

    @BeforeAll
    static void build() {
        mesh = net.build(MeshLayout.line(3));
    }

    @BeforeEach
    void stopTheRelay() {
        net.converge();
        mesh.stop(RELAY, Signal.TERM);
    }

    @Test
    void aWallClockThatStepsByYearsChangesNothing() {
        Needs.lab(Tool.FAKETIME);
        Path offset = mesh.node(RELAY).file("clock");
        LabFiles.write(offset, "+0\n");
        String library = net.on(RELAY)
                .run("faketime", "-m", "-f", "+0", "printenv", "LD_PRELOAD")
                .strip();
        net.startUnder(
                RELAY,
                "env",
                "LD_PRELOAD=" + library,
                "FAKETIME_TIMESTAMP_FILE=" + offset,
                "FAKETIME_NO_CACHE=1",
                "FAKETIME_DONT_FAKE_MONOTONIC=1",
                "FAKETIME_FORCE_MONOTONIC_FIX=0",
                "NO_FAKE_STAT=1");
        net.converge();
        double start = Wait.now();
        long uptime = uptimeSeconds();

        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            for (int years : List.of(10, -20)) {
                LabFiles.write(offset, "%+dy\n".formatted(years));
                // SIGQUIT makes the JVM print a thread dump, which starts with the date that the JVM sees.
                mesh.lab().signal(mesh.daemon(RELAY), Signal.QUIT);
                String year = LocalDate.now(ZoneId.systemDefault())
                                .plusDays(365L * years)
                                .getYear() + "-";
                net.await(
                        "the daemon lives in " + year,
                        () -> net.log(RELAY).stream().anyMatch(line -> line.startsWith(year)));
                Wait.seconds(2);
                net.assertNewAddressIsLearned(0, 2);
            }
        });

        net.assertNoLinkFailed(RELAY);
        assertThat((double) uptimeSeconds() - uptime).isBetween(2.0, Wait.now() - start + 2);
    }

    @Test
    void withReadOnlySysctlsItRunsAndNamesTheWrongOne() {
        net.on(RELAY).setSysctl("ipv4/conf/mesh0/forwarding", 0);
        startWithReadOnly(Path.of("/proc/sys"));
        net.awaitLog(RELAY, "mesh0", "forwarding");
        net.awaitRunning(RELAY);
        ChildProcess doctor = net.command(RELAY, "doctor", "--json");
        assertThat(doctor.awaitExit()).isOne();
        assertThat(JsonValue.parse(doctor.out()).get("findings").items())
                .anyMatch(finding -> finding.get("remedy").asString().contains("mesh0.forwarding=1"));
        assertThat(net.on(RELAY).sysctl("ipv4/conf/mesh0/forwarding")).isEqualTo("0");

        net.on(RELAY).setSysctl("ipv4/conf/mesh0/forwarding", 1);
        net.converge();
    }

    @Test
    void withReadOnlyStateItIsBelievedAfterEachRestart() {
        for (int round = 0; round < 2; round++) {
            startWithReadOnly(mesh.node(RELAY).file("state"));
            net.awaitLog(RELAY, mesh.node(RELAY).file("state").toString());
            net.assertNewAddressIsLearned(RELAY, 0);
            net.converge();
            mesh.stop(RELAY, Signal.KILL);
        }
    }

    @Test
    void withStateFromAnOldBackupItIsBelieved() throws IOException {
        Path state = mesh.node(RELAY).file("state").resolve("state");
        String backup = Files.readString(state);
        for (int round = 0; round < 2; round++) {
            net.start(RELAY);
            net.assertNewAddressIsLearned(RELAY, 0);
            mesh.stop(RELAY, Signal.KILL);
        }
        assertThat(Files.readString(state)).isNotEqualTo(backup);
        Files.writeString(state, backup);

        net.start(RELAY);
        net.assertNewAddressIsLearned(RELAY, 0);
        net.converge();
        assertThat(net.json(RELAY, "status").get("duplicate_id").asBoolean()).isFalse();
    }

    private static long uptimeSeconds() {
        return net.json(RELAY, "status").get("uptime_seconds").asLong();
    }

    private static void startWithReadOnly(Path folder) {
        String script = "mount --bind -o ro \"$0\" \"$0\" && exec \"$@\"";
        net.startUnder(RELAY, "unshare", "--mount", "--propagation", "private", "sh", "-c", script, folder.toString());
    }
}
