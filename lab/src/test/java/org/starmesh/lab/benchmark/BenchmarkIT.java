package org.starmesh.lab.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.data.Offset;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.core.Cost;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/**
 * Runs each scenario at its smallest size. These tests check that the benchmarks measure correctly, not how fast the
 * daemons are.
 */
class BenchmarkIT {
    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @Test
    void idleSetsTheDaemonsSideBySide() {
        String table = benchmark("idle star babeld-fast --nodes 2 --settle 0 --seconds 1", Tool.BABELD);

        assertThat(table)
                .containsPattern("daemon +star +babeld-fast")
                .containsPattern("control_bytes_per_node_s +[\\d.]+ +[1-9]\\d\\d\\.\\d")
                .containsPattern("rss_mb +[1-9][\\d.]+ +[1-9][\\d.]+")
                .containsPattern("reachable_after +true +true");
    }

    @Test
    void repairCutsTheLinkThatTheFlowUses() {
        JsonValue result = json("repair babeld-fast --nodes 5 --settle 0 --seconds 8 --runs 1 --one-way", Tool.BABELD);

        assertThat(result.get("repaired").asBoolean()).isTrue();
        assertThat(result.get("outage_s").asDouble())
                .as("no sooner than a hello is missed")
                .isGreaterThan(0.2);
    }

    @Test
    void mobileFindsNoPathShorterThanTheShortest() {
        JsonValue result = json("mobile babeld-fast --nodes 12 --settle 0 --seconds 3", Tool.BABELD);

        assertThat(result.get("delivered_percent").asDouble()).isBetween(30.0, 100.0);
        assertThat(result.get("stretch").asDouble()).isGreaterThan(0.99);
    }

    @Test
    void lossyStatesWhatWasPossible() {
        JsonValue result = json("lossy babeld-fast --nodes 12 --settle 0 --seconds 2", Tool.BABELD);

        assertThat(result.get("delivered_percent").asDouble()).isBetween(30.0, 100.0);
        assertThat(result.get("best_possible_percent").asDouble()).isBetween(50.0, 100.0);
    }

    /** A run this short has few packets, so the bounds are wider than those that the full benchmarks meet. */
    @Test
    void theSimulatorAgreesWithRealDaemons() {
        JsonValue result = json("mobile star --nodes 8 --settle 20 --seconds 25 --simulate");

        assertThat(result.get("simulated_control_bytes_per_node_s").asDouble())
                .isCloseTo(result.get("control_bytes_per_node_s").asDouble(), Percentage.withPercentage(40));
        assertThat(result.get("simulated_delivered_percent").asDouble())
                .isCloseTo(result.get("delivered_percent").asDouble(), Offset.offset(8.0));
    }

    /** If the links were priced as wires, an LVRI region would be twice as wide as in the simulator. */
    @Test
    void linksThatStandForRadiosCostWhatTheSimulatorsDo() {
        net.build(MeshLayout.line(2)).startAllWithRadios(new DaemonSetup(DaemonKind.STAR, false));
        net.converge();

        assertThat(net.neighbor(0, 1).get("cost").asLong()).isGreaterThanOrEqualTo(Cost.RADIO_HOP.value());
    }

    @Test
    void throughputMeasuresBothKindsOfRoute() {
        JsonValue result = json("throughput --settle 0 --seconds 1 --runs 1", Tool.IPERF3);

        assertThat(result.get("mbit_s").asDouble()).isPositive();
        assertThat(result.get("static_mbit_s").asDouble()).isPositive();
        assertThat(result.get("relay_cpu_percent_full_rate").asDouble()).isPositive();
    }

    @Test
    void withKeysBothDaemonsStillRoute() {
        assertThat(benchmark("idle star babeld-fast --keys --nodes 2 --settle 0 --seconds 1", Tool.BABELD))
                .containsPattern("reachable_after +true +true");
    }

    /** A soak this short ends while memory is still warming up, so its check for leaks may pass or fail. */
    @Test
    void soakStrikesRecoversAndExitsByItsVerdict() {
        Needs.lab();
        try (Lab lab = Lab.open()) {
            ChildProcess soak = lab.start(
                    List.of(Launcher.path(), "benchmark", "soak", "--keys", "--nodes=4", "--seconds=20", "--json"), "");
            int status = soak.awaitExit(Duration.ofMinutes(5));

            assertThat(soak.out()).as(soak.err()).contains("\"reachable_after\":true");
            assertThat(JsonValue.parse(soak.out()).get("link_changes").asLong()).isPositive();
            assertThat(status).isEqualTo(soak.out().contains("_level\":false") ? 1 : 0);
        }
    }

    @Test
    void soakFailsWhenADaemonDies() {
        Needs.lab();
        try (Lab lab = Lab.open()) {
            ChildProcess soak =
                    lab.start(List.of(Launcher.path(), "benchmark", "soak", "--nodes=3", "--seconds=600"), "");
            assertThat(Wait.until(TestMesh.LIMIT, () -> soak.err().contains("rss_mb")))
                    .as(soak.err())
                    .isTrue();

            soak.process()
                    .children()
                    .filter(child -> child.info().commandLine().orElse("").contains("node1.sock"))
                    .forEach(ProcessHandle::destroyForcibly);

            assertThat(soak.awaitExit()).isOne();
            assertThat(soak.err()).contains("ended with status 137");
        }
    }

    @Test
    void aChangedPrefixReachesTheFarEnd() {
        JsonValue result = json("prefixes --routes 300 --runs 4 --settle 0");

        assertThat(result.get("prefixes").asLong()).isEqualTo(300);
        assertThat(result.get("change_ms").asDouble()).isPositive();
    }

    @Test
    void routesReachTheKernel() {
        JsonValue result = json("routes --runs 1");

        assertThat(result.get("routes").asLong()).isEqualTo(5000);
        assertThat(result.get("first_add_ms").asDouble()).isPositive();
    }

    private static JsonValue json(String arguments, Tool... tools) {
        return JsonValue.parse(benchmark(arguments + " --json", tools));
    }

    private static String benchmark(String arguments, Tool... tools) {
        Needs.lab(tools);
        List<String> command = new ArrayList<>(List.of(Launcher.path(), "benchmark"));
        command.addAll(List.of(arguments.split(" ", -1)));
        try (Lab lab = Lab.open()) {
            ChildProcess benchmark = lab.start(command, "");
            benchmark.awaitExit(Duration.ofMinutes(5));
            return benchmark.result();
        }
    }
}
