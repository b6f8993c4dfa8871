package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.node.StatusClient;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/** The questions that ask other routers, on real daemons that sign their datagrams. */
class WholeMeshIT {
    private static final List<String> NAMES = List.of("barn", "mill", "tower", "school", "Hof Müller", "farm");
    private static final int FARM = 5;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private Mesh mesh;

    private void start(MeshLayout layout, Set<Integer> released, String... options) throws IOException {
        mesh = net.build(layout);
        Path keys = mesh.node(0).file("keys");
        LabFiles.write(keys, "ab".repeat(32) + "\n");
        Files.setPosixFilePermissions(keys, PosixFilePermissions.fromString("rw-------"));
        for (int node = 0; node < layout.nodes(); node++) {
            List<String> arguments = new ArrayList<>(List.of(options));
            arguments.addAll(List.of("--key-file", keys.toString()));
            if (released.contains(node)) {
                net.startFrom(Release.launcher(), node, arguments.toArray(String[]::new));
            } else {
                // Measured speeds arrive seconds late, and would move the routes during a test.
                net.configure(node, "[[interface]]\nname = 'mesh0'\ncost = 16");
                arguments.addAll(List.of("--name", NAMES.get(node)));
                net.start(node, arguments.toArray(String[]::new));
            }
        }
        assertThat(mesh.awaitReachable(Pair.all(layout.nodes()), TestMesh.LIMIT))
                .isPresent();
    }

    private JsonValue ask(String... request) {
        return StatusClient.ask(mesh.node(0), request[0], Arrays.copyOfRange(request, 1, request.length))
                .orElseThrow();
    }

    private int nodeOf(JsonValue id) {
        return mesh.nodes().stream().map(MeshNode::address).toList().indexOf(id.asString());
    }

    /** Each link once, as "0-1". */
    private Set<String> linksOf(JsonValue graph) {
        return graph.get("links").items().stream()
                .map(link -> Stream.of(nodeOf(link.get("source")), nodeOf(link.get("target")))
                        .sorted()
                        .map(Object::toString)
                        .collect(Collectors.joining("-")))
                .collect(Collectors.toSet());
    }

    private List<Integer> pathOf(JsonValue direction) {
        return direction.get("hops").items().stream()
                .map(hop -> nodeOf(hop.get("to")))
                .toList();
    }

    private String doctorOfMesh() {
        ChildProcess doctor = net.command(0, "doctor", "--mesh");
        doctor.awaitExit();
        assertThat(doctor.err()).isEmpty();
        return doctor.out();
    }

    @Test
    void theWholeTopologyFollowsSilentChangesAndDoctorNamesDistantFaults() throws IOException {
        MeshLayout ring = MeshLayout.ring(6);
        start(ring, Set.of());
        assertThat(linksOf(ask("topology", "whole"))).containsOnly("0-1", "1-2", "2-3", "3-4", "4-5", "0-5");

        mesh.bridge().arrange(ring.without(2, 3).with(1, 4, Loss.NONE));
        net.reload(4, "answer_surveys = false");
        net.reload(3, "position = '51.34, 12.37'");
        JsonValue graph = JsonValue.parse(net.ask(0, "topology", "--whole", "--json"));

        assertThat(linksOf(graph)).containsOnly("0-1", "1-2", "1-4", "3-4", "4-5", "0-5");
        assertThat(graph.get("nodes").items())
                .extracting(node -> node.get("properties").get("answer").asString())
                .containsExactly("answered", "answered", "answered", "answered", "declined", "answered");
        JsonValue school = graph.get("nodes").items().get(3);
        assertThat(school.get("label").asString()).isEqualTo("school");
        assertThat(net.ask(0, "topology", "--whole")).contains("barn > mill", "Declined to answer: " + net.address(4));

        LabFiles.write(mesh.node(2).file("toml"), "prot = 1");
        assertThat(doctorOfMesh())
                .containsPattern("problem: " + net.address(2) + " \\[tower\\]: .*unknown key 'prot'")
                .contains("declines to answer", "a link to");
    }

    @Test
    void anyNumberOfViewersShareOneSurvey() throws IOException {
        start(MeshLayout.line(3), Set.of());
        String first = net.fetch(0, "/topology.json");
        assertThat(first).startsWith("HTTP/1.1 200").contains("application/json");
        assertThat(linksOf(JsonValue.parse(first.substring(first.indexOf("\r\n\r\n")))))
                .containsOnly("0-1", "1-2");

        double start = Wait.now();
        IntStream.range(0, 200)
                .parallel()
                .forEach(_viewer -> assertThat(net.fetch(0, "/topology.json")).startsWith("HTTP/1.1 200"));
        long surveys = 2 + (long) ((Wait.now() - start) / 10);

        assertThat(net.counters(2).get("sent").get("survey").get("bytes").asLong())
                .isBetween(1L, 1000 * surveys);
    }

    @Test
    void traceNamesTheLossyHopOfFiveAndThenARouterThatHasGone() throws IOException {
        MeshLayout line = MeshLayout.line(6);
        start(line, Set.of());
        net.converge();
        mesh.bridge().arrange(line.with(2, 3, Loss.ofEveryFrame(0.3)));

        // The route may flap once while link sensing learns of the loss, and one trace in 800 loses too few pings.
        net.await(
                "trace names the lossy hop",
                () -> net.ask(0, "trace", "farm")
                        .lines()
                        .anyMatch(each ->
                                each.matches("The worst hop is .*(tower.*school|school.*tower)\\], which loses .*")));
        JsonValue trace = ask("trace", "/hof%20müller");
        assertThat(trace.get("destination").asString()).isEqualTo(net.address(4));

        mesh.bridge().arrange(line);
        mesh.stop(FARM, Lab.Signal.TERM);
        net.awaitNoRoute(0, net.address(FARM));
        assertThat(net.ask(0, "trace", "farm"))
                .containsPattern("\\[farm\\] has gone. It was last heard \\d+s ago")
                .containsPattern("Hof Müller.* last heard it .*its daemon was stopped");
        assertThat(doctorOfMesh()).contains("problem: " + net.address(FARM) + " [farm] has gone");

        ChildProcess typo = net.command(0, "trace", "fram");
        assertThat(typo.awaitExit()).isOne();
        assertThat(typo.err()).contains("did you mean 'farm'?");
    }

    @Test
    void traceFollowsTheKernelWhereTheWayBackDiffers() throws IOException {
        start(MeshLayout.ring(5), Set.of());
        net.await(
                "the short way is taken",
                () -> pathOf(ask("trace", "tower").get("there")).equals(List.of(1, 2)));
        for (int node = 2; node < 5; node++) {
            net.on(node)
                    .ip("route add " + net.address(0) + " via " + net.address((node + 1) % 5)
                            + " dev mesh0 onlink metric 1");
        }

        JsonValue trace = ask("trace", net.address(2));

        assertThat(pathOf(trace.get("there"))).containsExactly(1, 2);
        assertThat(pathOf(trace.get("back"))).containsExactly(3, 4, 0);
        assertThat(trace.get("asymmetric").asBoolean()).isTrue();
        assertThat(net.ask(0, "trace", "tower"))
                .contains("The way back differs: tower > school > \"Hof Müller\" > barn.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"dst", "nsr"})
    void onDemandTooAReleasedRouterHidesNobody(String mode) throws IOException {
        start(MeshLayout.line(4), Set.of(1), "--mode", mode, "--mesh-prefix", "10.0.0.0/8");

        net.await(
                "the survey reaches the far end",
                () -> linksOf(ask("topology", "whole")).contains("2-3"));

        assertThat(ask("topology", "whole").get("survey").get("silent").items())
                .extracting(this::nodeOf)
                .containsExactly(1);
    }

    @Test
    void releasedRoutersAreSilentAndHideNobody() throws IOException {
        start(MeshLayout.line(6), Set.of(2, 3));
        net.converge();

        JsonValue trace = ask("trace", "farm");
        JsonValue graph = ask("topology", "whole");

        assertThat(pathOf(trace.get("there"))).containsExactly(1, 2, 3, 4, 5);
        assertThat(trace.get("back").get("end").asString()).isEqualTo("delivered");
        assertThat(graph.get("survey").get("silent").items())
                .extracting(this::nodeOf)
                .containsExactly(2, 3);
        assertThat(graph.get("nodes").items().get(FARM).get("label").asString()).isEqualTo("farm");
        assertThat(linksOf(graph)).containsOnly("0-1", "1-2", "2-3", "3-4", "4-5");
        assertThat(net.doctor(2)).contains("no problem found");
        net.assertNoLinkFailed(1);
    }
}
