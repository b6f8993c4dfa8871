package org.starmesh.lab.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.map.MapViewer.router;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.TestMesh;

/** The map of real daemons, in Chromium. */
class MapIT {
    /** A ring of five, whose far side node 0 knows only from its neighbors' trees. */
    private static final MeshLayout RING = MeshLayout.ring(5);

    @RegisterExtension
    final MapViewer viewer = MapViewer.forEachTest();

    private final TestMesh net = viewer.net;

    @Test
    void itShowsTheMeshAndFollowsItThroughACutAndARestart() {
        Mesh mesh = net.build(RING);
        for (int node = 0; node < RING.nodes(); node++) {
            net.configure(node, """
                    # Routers without a name are shown by id.
                    name = ""
                    [[interface]]
                    name = "mesh0"
                    hello_interval = "1s"
                    cost = %d""".formatted(node == 4 ? 40 : 16));
        }
        net.start(3, "--announce", "192.168.7.0/24", "--announce", "2001:db8:7::/48");
        net.converge();
        Browser page = viewer.open(mesh);
        page.run("window.neverReloaded = true");

        showsTheTreeAndTheNeighbors(page);
        findsWhoAnnouncesAnAddress(page);
        keysAndTheAddressSelect(page);
        showsThePathToWhatIsClicked(page);
        List<String> places = viewer.places();
        showsACutLink(mesh, page);
        plotsTraffic(page);
        outlastsTheDaemon(mesh, page);

        assertThat(viewer.places()).as("nothing has moved").containsExactlyInAnyOrderElementsOf(places);
        assertThat(page.run("return window.neverReloaded").asBoolean()).isTrue();
    }

    private void showsTheTreeAndTheNeighbors(Browser page) {
        viewer.awaitRouters(RING.nodes());
        viewer.await(
                "the bold links are the daemon's tree",
                () -> sorted(viewer.links("tree").stream()).equals(sourceTree()));
        assertThat(viewer.links("tree")).hasSize(RING.nodes() - 1);
        assertThat(page.each("#nodes .self", "e.dataset.router")).containsExactly(net.address(0));
        assertThat(page.text("#labels text")).contains(net.address(0), net.address(2), net.address(4));
        viewer.await("the costly link is marked", () -> viewer.links("costly").contains(link(3, 4)));
        assertThat(viewer.links("good")).contains(link(0, 1));
        assertThat(page.each("#neighbors button", "e.dataset.router")).containsExactly(net.address(1), net.address(4));
        assertThat(page.text("#neighbors tr:first-child")).contains("up", "mesh0", "16");
        assertThat(page.text("footer")).contains("STAR knows only part of the topology");
    }

    private void findsWhoAnnouncesAnAddress(Browser page) {
        for (String address : List.of("192.168.7.9", "2001:DB8:7:1::9")) {
            page.type("#find", address);
            viewer.awaitText("#found", net.address(3) + " has ");
            page.type("#find", "9".repeat(4));
            assertThat(page.text("#found")).isEqualTo("Nothing on the map matches.");
            page.type("#find", Browser.ESCAPE);
        }
    }

    private void keysAndTheAddressSelect(Browser page) {
        page.type("#map", "p");
        assertThat(page.text("#path-title")).isEqualTo("Path to " + net.address(4));
        page.type("#map", "n");
        assertThat(page.text("#path-title")).isEqualTo("Path to " + net.address(0));
        page.run("location.hash = " + Browser.quoted(net.address(1)));
        viewer.awaitPath(0, 1);
    }

    private void showsThePathToWhatIsClicked(Browser page) {
        page.click(router(net.address(2)));
        viewer.awaitPath(0, 1, 2);
        assertThat(page.count("#route line")).isEqualTo(2);
        assertThat(page.text("#path")).contains("2 hops, cost 32", "as this node knows it");
    }

    private void showsACutLink(Mesh mesh, Browser page) {
        viewer.await("the daemon has settled", () -> page.text("#summary").matches(".*up (\\d\\d+ s|\\d+ min)"));
        mesh.bridge().arrange(RING.without(0, 1));
        viewer.await("the link is shown as lost", () -> viewer.links("lost").equals(List.of(link(0, 1))));
        viewer.awaitPath(0, 4, 3, 2);
        assertThat(page.text("#neighbors tr:first-child")).contains("down");
        assertThat(page.text("#losses")).contains(net.address(0) + " – " + net.address(1) + " lost");

        mesh.bridge().arrange(RING.without(0, 1).without(1, 2));
        viewer.await("the router is shown as gone", () -> page.count(router(net.address(1)) + ".gone") == 1);
        assertThat(viewer.links("unreported"))
                .as("not known here to have failed")
                .contains(link(1, 2));
        mesh.bridge().arrange(RING);
    }

    private void plotsTraffic(Browser page) {
        for (String bars : List.of("sent.hello", "received.hello", "received:not(.hello)")) {
            viewer.await(
                    "the plot has " + bars,
                    () -> page.each("#traffic ." + bars, "e.getBBox().height > 0")
                            .contains("true"));
        }
        assertThat(page.text("#rates")).containsPattern("Sent [1-9][\\d.]* B/s.*Received [1-9][\\d.]* B/s");
    }

    private void outlastsTheDaemon(Mesh mesh, Browser page) {
        mesh.stop(0, Lab.Signal.TERM);
        viewer.awaitText("#alarm", "cannot be reached");
        assertThat(page.text("#freshness")).startsWith("Stale");

        net.start(0);
        viewer.awaitText("#traffic-restarts", "restart");
        viewer.awaitText("#freshness", "Live");
        assertThat(page.text("#losses")).doesNotContain("no longer");
        viewer.awaitRouters(RING.nodes());
        viewer.await("no link is lost", () -> viewer.links("lost").isEmpty());
        assertThat(page.text("#alarm")).isEmpty();
        assertThat(page.text("#rates")).doesNotContain("-", "−", "NaN");
    }

    @Test
    void namesStayTextAndAnUnseenOrUnansweredPageBehaves() {
        String markup = "<img>&amp;\"<b>";
        Mesh mesh = net.build(MeshLayout.line(2));
        net.on(0).run("ip", "link", "set", "mesh0", "down");
        net.on(0).run("ip", "link", "set", "mesh0", "name", markup, "up");
        net.start(0, markup);
        net.converge();
        Browser page = viewer.open(mesh);
        viewer.awaitText("#neighbors", markup);
        keepsEveryOtherNameAsText(page);

        page.hide();
        viewer.await(
                "the page is hidden", () -> page.run("return document.hidden").asBoolean());
        String asked = "return performance.getEntriesByType('resource').length";
        long askedBefore = page.run(asked).asLong();
        mesh.lab().signal(mesh.daemon(1), Lab.Signal.TERM);
        mesh.awaitEnd(1);
        long uptime = net.json(0, "status").get("uptime_seconds").asLong();
        net.await(
                "three polls would be due",
                () -> net.json(0, "status").get("uptime_seconds").asLong() > uptime + 6);
        assertThat(page.run(asked).asLong()).isLessThanOrEqualTo(askedBefore + 1);
        page.unhide();
        viewer.awaitText("#neighbors", "goodbye");

        mesh.lab().signal(mesh.daemon(0), Lab.Signal.STOP);
        viewer.awaitText("#alarm", "Waiting for the daemon");
        mesh.lab().signal(mesh.daemon(0), Lab.Signal.CONT);
        viewer.awaitText("#freshness", "Live");

        // Behind a proxy, the page must fetch its data relative to its own path. This daemon serves nothing there, so a
        // 404 proves that it does.
        page.run("history.replaceState(null, '', '/behind/a/proxy/')");
        viewer.awaitText("#alarm", "HTTP 404");
    }

    /** The wire format cannot carry markup in an id or a prefix, so the test inserts it into the page's responses. */
    private void keepsEveryOtherNameAsText(Browser page) {
        String name = "<img src=x onerror=alert(1)>";
        page.run("""
                window.realFetch = fetch;
                window.fetch = async (...request) =>
                    new Response((await (await realFetch(...request)).text()).replaceAll(%s, %s));
                """.formatted(Browser.quoted(net.address(1)), Browser.quoted(name)));
        viewer.awaitText("#labels", name);
        page.type("#find", "onerror");
        assertThat(page.text("#found")).contains(name);
        page.type("#find", Browser.ENTER);
        assertThat(viewer.hops()).containsExactly(net.address(0), name);
        assertThat(page.count("img, b")).isZero();
        page.run("window.fetch = realFetch");
    }

    private String link(int lower, int higher) {
        return net.address(lower) + " " + net.address(higher);
    }

    private List<String> sourceTree() {
        return sorted(net.json(0, "topology").get("links").items().stream()
                .filter(link -> link.get("properties").get("in_source_tree").asBoolean())
                .map(link -> String.join(
                        " ",
                        sorted(Stream.of("source", "target")
                                .map(end -> link.get(end).asString())))));
    }

    private static List<String> sorted(Stream<String> names) {
        return names.sorted().toList();
    }
}
