package org.starmesh.lab.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.UdpFlows;

/** Both views of ten real daemons, after cuts that leave a stale link in a neighbor's report. */
class WholeMapIT {
    private static final MeshLayout RING =
            MeshLayout.ring(10).with(0, 5, Loss.NONE).with(2, 8, Loss.NONE);
    private static final List<String> NAMES =
            List.of("barn", "mill", "school", "silo", "farm", "water-tower", "church", "depot", "bakery", "forge");
    private static final int DECLINING = 7;

    @RegisterExtension
    final MapViewer viewer = MapViewer.forEachTest();

    private final TestMesh net = viewer.net;

    @Test
    void neitherViewShowsACutLinkAndTheWholeViewShowsAllOthers() {
        Mesh mesh = net.build(RING);
        for (int node = 0; node < RING.nodes(); node++) {
            net.configure(node, """
                    answer_surveys = %b
                    [[interface]]
                    name = "mesh0"
                    hello_interval = "1s"
                    cost = 16""".formatted(node != DECLINING));
            net.start(node, "--name", NAMES.get(node));
        }
        net.converge();
        Browser page = viewer.open(mesh, "#" + net.address(4));
        MeshLayout cut = RING.without(4, 5);
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), List.of(new Pair(0, 4)), 20)) {
            viewer.awaitPath(0, 5, 4);
            mesh.bridge().arrange(RING.without(0, 5));
            awaitPathAround(0, 5);
            mesh.bridge().arrange(RING);
            viewer.awaitPath(0, 5, 4);
            mesh.bridge().arrange(cut);
            awaitPathAround(5, 4);
            net.awaitFlowing(traffic);
        }
        assertThat(working()).doesNotContain(MockMesh.line(4, 5));

        page.click("#view-whole");
        viewer.awaitText("#health", "9 of 10 routers answered");
        List<String> live = cut.links().keySet().stream()
                .map(link -> MockMesh.line(link.from(), link.to()))
                .distinct()
                .sorted()
                .toList();
        viewer.await("exactly the live links are drawn", () -> working().equals(live));
        assertThat(page.each("#nodes .declined", "e.dataset.router")).containsExactly(net.address(DECLINING));
        assertThat(page.each("#hops button", "e.textContent"))
                .startsWith("barn")
                .endsWith("silo", "farm");
        assertThat(page.text("#hops li:last-child")).contains("cost 16", "wired");
        assertThat(page.count("#route .broken")).isZero();
        assertThat(page.text("#survey-age")).startsWith("Surveyed");

        page.run("location.hash = 'forge'");
        viewer.awaitPath(0, 9);
    }

    /** STAR need not find the shortest way around. */
    private void awaitPathAround(int from, int to) {
        List<String> cut = List.of(net.address(from), net.address(to));
        viewer.await("the path avoids " + cut, () -> {
            List<String> hops = viewer.hops();
            return !hops.isEmpty() && Collections.indexOfSubList(hops, cut) < 0;
        });
    }

    private List<String> working() {
        return viewer.links("link:not(.lost, .unreported, .unused)").stream()
                .sorted()
                .toList();
    }
}
