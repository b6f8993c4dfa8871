package org.starmesh.lab.community;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;

/** Follows the guide for babeld's users under traffic. The files and the commands are read from its page. */
class MovingIT {
    private static final int NODES = 4;
    private static final String UPLINK_ADDRESS = "198.51.100.2";

    /** The middle first, so that the nodes that still run babeld are cut in two. */
    private static final List<Integer> ORDER = List.of(1, 3, 0, 2);

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private Mesh mesh;
    private String page;
    private final Map<Integer, ChildProcess> babelds = new HashMap<>();
    private final Map<Integer, List<String>> babelDestinations = new HashMap<>();

    @Test
    void theGuidesStepsLoseNoPacket() throws IOException {
        Needs.lab(Tool.BABELD, Tool.PING);
        page = Files.readString(Path.of("../docs/running/moving.md"));
        mesh = net.build(MeshLayout.line(NODES));
        net.on(0)
                .ip(
                        "link add wan0 up type veth peer name wan1",
                        "link set wan1 up",
                        "address add " + UPLINK_ADDRESS + "/24 dev wan0",
                        "route add default via 198.51.100.1 protocol static");
        mesh.nodes().forEach(MeshNode::enableRelaying);
        ORDER.forEach(this::startBabeld);
        net.await(
                "babeld has converged",
                () -> ORDER.stream().allMatch(node -> destinationsByBabel(node).containsAll(expected(node))));

        net.assertNoLossDuring(Pair.all(NODES), () -> {
            for (String step : blocks("sh")) {
                ORDER.forEach(node -> step.lines().forEach(line -> run(node, line.strip())));
            }
        });

        assertThat(babelds).isEmpty();
        for (int node : ORDER) {
            assertThat(destinationsByBabel(node)).isEmpty();
            assertThat(net.kernelDestinations(node)).containsAll(expected(node));
        }
    }

    private List<String> expected(int node) {
        return ORDER.stream()
                .filter(other -> other != node)
                .flatMap(other -> Stream.concat(
                        Stream.of(net.address(other), "10.20." + other + ".0/24"),
                        Stream.ofNullable(other == 0 ? "default" : null)))
                .toList();
    }

    private void startBabeld(int node) {
        MeshNode router = mesh.node(node);
        net.on(node)
                .ip(
                        "link add lan0 up type veth peer name lan1",
                        "link set lan1 up",
                        "address add 10.20." + node + ".1/24 dev lan0");
        LabFiles.write(router.file("babeld"), blocks("text").get(0));
        net.configure(node, blocks("toml").get(0));
        // Faster hellos only shorten the wait for babeld to converge.
        babelds.put(
                node,
                net.on(node)
                        .start(List.of(
                                "babeld",
                                "-h",
                                "1",
                                "-c",
                                router.file("babeld").toString(),
                                "-I",
                                "",
                                "-S",
                                router.file("babel-state").toString())));
    }

    /** There is no systemd in a namespace, so its two commands are carried out by hand. */
    private void run(int node, String command) {
        switch (command) {
            case "sudo starmesh check-config /etc/starmesh/starmesh.toml" ->
                net.on(node)
                        .run(
                                Launcher.path(),
                                "check-config",
                                mesh.node(node).file("toml").toString());
            case "sudo systemctl enable --now starmesh" -> net.start(node);
            case "sudo starmesh doctor" ->
                net.await(
                        "doctor finds no problem at node " + node,
                        () -> net.command(node, "doctor").awaitExit() == 0);
            case "ip route show proto babel" -> babelDestinations.put(node, destinationsByBabel(node));
            case "sudo starmesh routes" -> {
                expected(node).forEach(destination -> net.awaitRoute(node, destination));
                String routes = net.ask(node, "routes");
                assertThat(babelDestinations.get(node))
                        .filteredOn(each -> !each.equals(UPLINK_ADDRESS))
                        .isNotEmpty()
                        .allMatch(each -> routes.contains(coveringPrefix(each)));
            }
            case "sudo systemctl disable --now babeld" -> {
                ChildProcess babeld = babelds.remove(node);
                mesh.lab().signal(babeld, Lab.Signal.TERM);
                babeld.awaitExit();
            }
            default -> throw new AssertionError("the guide has a command that this test does not know: " + command);
        }
    }

    /** babeld announces a router's address on its LAN besides the LAN itself. */
    private static String coveringPrefix(String destination) {
        return destination.replace("default", "0.0.0.0/0").replaceFirst("^(10\\.20\\.\\d+)\\.1$", "$1.0/24");
    }

    private List<String> destinationsByBabel(int node) {
        return net.on(node)
                .ip("route show proto babel")
                .lines()
                .map(route -> route.split(" ", -1)[0])
                .toList();
    }

    private List<String> blocks(String language) {
        return Pattern.compile("(?s)```" + language + "\n(.*?) *```")
                .matcher(page)
                .results()
                .map(block -> block.group(1))
                .toList();
    }
}
