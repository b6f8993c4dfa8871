package org.starmesh.lab.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.ScriptedNeighbor;
import org.starmesh.lab.rig.TestMesh;

/** The map of a real daemon whose one neighbor reports a large tree. */
class LargeMapIT {
    private static final int ROUTERS_PER_UPDATE = 149;

    @RegisterExtension
    final MapViewer viewer = MapViewer.forEachTest();

    private final TestMesh net = viewer.net;

    private ScriptedNeighbor neighbor;
    private Browser page;
    private int updates;

    @Test
    void threeHundredRoutersCanBeReadOnAnyScreenAndFarMoreAreCutShort() {
        Mesh mesh = net.build(MeshLayout.where(3, (a, b) -> a == 0));
        net.start(0);
        try (ScriptedNeighbor scripted = new ScriptedNeighbor(mesh.node(1), net.address(0))) {
            neighbor = scripted;
            net.await("it is a neighbor", () -> {
                neighbor.greet();
                return net.json(0, "status").get("neighbors").asLong() == 1;
            });
            growTo(300);
            page = viewer.open(mesh);
            viewer.awaitRouters(300);

            allAreVisibleAndApart();
            theKeyboardFindsAndZooms();
            aPhoneShowsItWithoutScrollingSideways();
            newcomersMoveNobody();

            growTo(1492);
            viewer.awaitRouters(1000);
            assertThat(page.text("#omitted")).contains("leaves out 492 routers");
            whatIsMerelyLeftOutIsNotShownAsGone();
        }
    }

    private void allAreVisibleAndApart() {
        assertThat(viewer.links("tree")).hasSize(299);
        assertThat(outsideTheMap()).isZero();
        assertThat(viewer.overlapsAmong("#nodes path")).isLessThan(5);
        assertThat(page.text("#omitted")).isEmpty();
    }

    private void theKeyboardFindsAndZooms() {
        page.type("#map", "+++");
        assertThat(page.count("#labels text")).isGreaterThan(15);
        assertThat(viewer.overlapsAmong("#labels text:not(.strong)")).isZero();
        assertThat(outsideTheMap()).isPositive();

        page.type("#find", "10.99.1.40/32" + Browser.ENTER);
        assertThat(viewer.hops())
                .containsExactly(
                        "10.1.0.1", "10.99.0.1", "10.99.0.4", "10.99.0.11", "10.99.0.33", "10.99.0.99", "10.99.1.40");
        viewer.awaitText("#labels", "10.99.1.40");
    }

    private void aPhoneShowsItWithoutScrollingSideways() {
        page.becomePhone(320, 640);
        page.open(Browser.MAP);
        viewer.awaitRouters(300);
        viewer.await("the whole map is in sight", () -> outsideTheMap() == 0);
        page.tap(MapViewer.router("10.99.1.41"));
        viewer.awaitText("#path-title", "Path to 10.99.");
        assertThat(page.each("#links line", "getComputedStyle(e).opacity"))
                .as("only the path is drawn in full")
                .filteredOn("1"::equals)
                .hasSize(viewer.hops().size() - 1);
        assertThat(page.run("return document.documentElement.scrollWidth").asLong())
                .isEqualTo(320);
        assertThat(page.each("#map, #find, #tools, footer, section, table", "e.getBoundingClientRect().right <= 320"))
                .containsOnly("true");
    }

    private void newcomersMoveNobody() {
        page.type("#map", "+");
        List<String> places = viewer.places();
        growTo(449);
        viewer.awaitRouters(449);
        assertThat(viewer.places()).containsAll(places);
    }

    /** The map shows only the nearest routers, so a new neighbor pushes the farthest one out. */
    private void whatIsMerelyLeftOutIsNotShownAsGone() {
        net.start(2);
        viewer.await("the new neighbor is drawn", () -> page.count(MapViewer.router(net.address(2))) == 1);
        assertThat(page.count("#nodes g")).isEqualTo(1000);
    }

    /** Grows the neighbor's tree until the mesh has this many routers, counting the daemon and the neighbor. */
    private void growTo(int routers) {
        while (2 + updates * ROUTERS_PER_UPDATE < routers) {
            updates++;
            net.await("update " + updates + " is taken", () -> {
                neighbor.growTree(updates, ROUTERS_PER_UPDATE);
                return net.json(0, "status").get("routes").asLong() == 1 + updates * ROUTERS_PER_UPDATE;
            });
        }
    }

    private long outsideTheMap() {
        return page.run(MapViewer.BOXES + """
                const [map] = boxes('#map');
                return boxes('#nodes path')
                    .filter(p => p.left < map.left || p.right > map.right || p.top < map.top || p.bottom > map.bottom).length;
                """).asLong();
    }
}
