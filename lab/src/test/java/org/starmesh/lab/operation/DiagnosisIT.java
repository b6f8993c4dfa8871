package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.MeshLayout.DirectedLink;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DatagramInjector;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Capture;
import org.starmesh.lab.rig.Layouts;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.Refusal;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/** What the commands tell an operator about a line of three. Node 3, in range of the relay, runs no daemon. */
class DiagnosisIT {
    private static final MeshLayout LAYOUT = Layouts.lineWithBystander();
    private static final int RELAY = 1;

    @RegisterExtension
    static final TestMesh net = TestMesh.forAllTests();

    private static Mesh mesh;

    @BeforeAll
    static void build() {
        mesh = net.build(LAYOUT);
        net.leaveOut(3);
        net.converge();
        ChildProcess healthy = net.command(RELAY, "doctor");
        assertThat(healthy.awaitExit()).as(healthy.out()).isZero();
    }

    @BeforeEach
    void mend() {
        mesh.bridge().arrange(LAYOUT);
        net.converge();
    }

    @Test
    void doctorNamesAnInterfaceWithoutAnAddressAndOneThatIsMissing() {
        net.on(0)
                .ip(
                        "link add bare0 type veth peer name bare1",
                        "link set bare0 addrgenmode none",
                        "link set bare0 up",
                        "link set bare1 up");
        mesh.stop(0, Signal.TERM);
        net.start(0, "bare0", "absent0");
        net.awaitFinding(0, "bare0", "address");
        net.awaitFinding(0, "absent0");
        mesh.stop(0, Signal.TERM);
    }

    @Test
    void doctorNamesANeighborThatCannotHearUs() {
        mesh.stop(2, Signal.TERM);
        mesh.bridge().arrange(LAYOUT.without(RELAY, 2).with(new DirectedLink(2, RELAY, 0), Loss.NONE));
        net.start(2);
        net.awaitFinding(RELAY, net.address(2), "hear");
    }

    @ParameterizedTest
    @CsvSource({"b2010a01000411223344010400010800, version", "b1630a01000411223344010400010800, mode"})
    void doctorNamesAPeerOfAnotherKind(String datagram, String difference) {
        try (DatagramInjector peer = new DatagramInjector(mesh.node(3))) {
            peer.send(DatagramInjector.BROADCAST, HexFormat.of().parseHex(datagram));
            net.awaitFinding(RELAY, net.address(3), difference);
        }
    }

    @Test
    void routesExplainsTheNextHopThatTheKernelHas() {
        assertThat(net.on(RELAY).ip("route get " + net.address(2))).contains("via " + net.address(2));
        net.await(
                "both neighbors are judged",
                () -> net.ask(RELAY, "routes", net.address(2)).contains("leads back"));
        assertThat(net.ask(RELAY, "routes", net.address(2)))
                .startsWith(net.address(2) + " matches " + net.address(2) + "/32")
                .containsPattern("(?s)NEIGHBOR[^\n]*\n" + net.address(2) + " [^\n]* chosen\n" + net.address(0)
                        + " [^\n]* leads back");
        assertThat(net.ask(0, "routes", "192.0.2.77", "--json")).contains("\"outcome\":\"not_announced\"");
        ChildProcess unknown = net.command(0, "routes", "Old Mill");
        assertThat(unknown.awaitExit()).isOne();
        assertThat(unknown.err()).contains("no known router is named 'Old Mill'");
    }

    @Test
    void monitorTellsWhatChangedAndWhy() {
        ChildProcess text = net.command(RELAY, "monitor");
        ChildProcess json = net.command(RELAY, "monitor", "--json");
        net.await(
                "both are listening",
                () -> text.err().contains("monitoring") && json.err().contains("monitoring"));

        mesh.stop(2, Signal.TERM);
        net.start(2);

        for (ChildProcess monitor : List.of(text, json)) {
            net.await(
                    "it tells of the neighbor and its route",
                    () -> Stream.of("goodbye", "learned")
                            .allMatch(reason -> monitor.out()
                                    .lines()
                                    .anyMatch(line -> line.contains("10.1.0.3") && line.contains(reason))));
            monitor.process().destroy();
            monitor.awaitExit();
        }
        assertThat(json.out().lines().map(JsonValue::parse))
                .allMatch(event -> !event.members().isEmpty());
    }

    @Test
    void decodePrintsARealCapture() throws IOException {
        Capture capture = Capture.start(mesh.node(RELAY));
        mesh.stop(0, Signal.TERM);
        net.start(0, "--announce", "192.0.2.0/24");
        net.awaitRoute(2, "192.0.2.0/24");
        mesh.stop(0, Signal.TERM);
        capture.finish();

        assertThat(mesh.lab()
                        .start(List.of(Launcher.path(), "decode", capture.file().toString()), "")
                        .result())
                .contains("10.1.0.1", "192.0.2.0/24")
                .containsIgnoringCase("hello")
                .containsIgnoringCase("goodbye")
                .doesNotContainIgnoringCase("malformed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"status", "stop"})
    void theControlSocketIsClosedToOtherUsers(String request) {
        Needs.lab(Tool.SETPRIV);
        // CAP_DAC_READ_SEARCH lets this user run a checkout that lies in a private folder.
        List<String> command = new ArrayList<>(List.of(
                "setpriv",
                "--reuid=65534",
                "--regid=65534",
                "--clear-groups",
                "--inh-caps=+dac_read_search",
                "--ambient-caps=+dac_read_search"));
        command.addAll(Launcher.query(mesh.node(RELAY), request));

        Refusal.assertOneLine(
                net.on(RELAY).start(command), mesh.node(RELAY).file("sock").toString(), "Permission denied");
        assertThat(net.json(RELAY, "status").get("state").asString()).isEqualTo("running");
    }
}
