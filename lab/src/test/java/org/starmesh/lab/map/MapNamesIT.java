package org.starmesh.lab.map;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.starmesh.lab.map.MockMesh.id;

import java.awt.geom.Point2D;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** How routers are named, found and placed. */
class MapNamesIT extends MockedMap {
    private static MockMesh namedLine(String... names) {
        MockMesh mesh = new MockMesh().chain(IntStream.range(0, names.length).toArray());
        for (int node = 0; node < names.length; node++) {
            mesh.node(node).name = names[node];
        }
        return mesh;
    }

    private static MockMesh village() {
        MockMesh mesh = namedLine("barn", "water-tower", "Mühle 2", "school", null);
        mesh.node(2).prefixes = List.of("192.168.7.0/24", "2001:db8:7::/48");
        mesh.node(3).prefixes = List.of("0.0.0.0/0", "192.168.0.0/16");
        mesh.node(4).prefixes = List.of("0.0.0.0/0");
        return mesh;
    }

    @Test
    void namesStandWhereIdsStood() {
        open(village(), "#school");
        assertThat(page.each("#labels text", "e.textContent"))
                .containsExactlyInAnyOrder("barn", "water-tower", "Mühle 2", "school", id(4));
        assertThat(page.text("h1")).isEqualTo("starmesh barn");
        assertThat(page.run("return document.title").asString()).startsWith("barn");
        assertThat(page.text("#neighbors button")).isEqualTo("water-tower");
        assertThat(page.each("#hops button", "e.textContent"))
                .containsExactly("barn", "water-tower", "Mühle 2", "school");
        assertThat(page.text("#path")).contains("Path to school", "Id " + id(3));
    }

    @Test
    void aLinkMayGiveAnAddressAPrefixOrAName() {
        open(village(), "#192.168.7.9");
        assertThat(viewer.hops()).containsExactly(id(0), id(1), id(2));
        assertThat(page.text("#path")).contains("192.168.7.9 is in 192.168.7.0/24, which Mühle 2 announces");
        assertLeadsTo("2001:DB8:7::1", 2);
        assertLeadsTo("192.168.8.1", 3);
        assertLeadsTo("192.168.7.0/24", 2);
        assertLeadsTo(id(4), 4);
        assertLeadsTo("m%C3%BChle%202", 2);
        assertLeadsTo("198.51.100.1", 3);
        assertThat(page.text("#path")).contains("2 routers match, and the nearest is shown");
        for (String unknown : List.of("water", "%zz")) {
            page.run("location.hash = " + Browser.quoted(unknown));
            viewer.awaitText("#path", "Path to " + unknown);
            assertThat(page.text("#path")).contains("No router on the map has this name");
        }
    }

    private void assertLeadsTo(String fragment, int node) {
        page.run("location.hash = " + Browser.quoted(fragment));
        viewer.await(
                fragment + " selects " + id(node),
                () -> page.each("#nodes .selected", "e.dataset.router").equals(List.of(id(node))));
    }

    @Test
    void searchFindsAnAddressWithALength() {
        open(village(), "");
        assertThat(found("192.168.7.9/24")).containsExactly(id(2), id(3), id(4));
        assertThat(found("2001:db8:7::9/64")).containsExactly(id(2));
        assertThat(found("2001:db8::/32")).containsExactly(id(2));
        assertThat(found(id(1) + "/16")).startsWith(id(1));
        assertThat(found("192.168.7.9/33")).isEmpty();
    }

    @Test
    void searchFindsGatewaysAndNames() {
        open(village(), "");
        assertThat(found("Gateway")).containsExactly(id(3), id(4));
        assertThat(found("gate")).containsExactly(id(3), id(4));
        assertThat(found("TOWER")).containsExactly(id(1));
    }

    private List<String> found(String query) {
        page.type("#find", Browser.ESCAPE + query);
        return page.each("#found button", "e.dataset.router");
    }

    @Test
    void arrowKeysChooseAmongTheMatches() {
        open(village(), "");
        page.type("#find", "10.1.0" + Browser.DOWN.repeat(3) + Browser.UP);
        awaitReports(1);
        page.type("#find", Browser.ENTER);
        assertThat(viewer.hops()).endsWith(id(2));

        page.type("#find", "10.1.0" + Browser.UP);
        assertThat(page.text("#found [aria-selected=true]")).contains(id(4));
    }

    @Test
    void longOddAndDuplicateNamesDoNoHarm() {
        String markup = "<img src=x>&amp;";
        String wide = "W".repeat(30);
        String hebrew = "\u05de\u05d2\u05d3\u05dc 2";
        String antenna = Character.toString(0x1f4e1);
        MockMesh mesh = namedLine(
                wide + "a" + wide,
                wide + "b" + wide,
                markup,
                hebrew,
                "host",
                "HOST",
                id(0),
                "\u200d",
                antenna.repeat(20),
                "a\u202eb");
        open(mesh, "#" + id(9));
        String cut = "WWWWWWWWWWW…WWWWWW";
        assertThat(page.each("#hops button", "e.textContent"))
                .containsExactly(
                        cut + " (" + id(0) + ")",
                        cut + " (" + id(1) + ")",
                        markup,
                        "\u2068" + hebrew + "\u2069",
                        "host (" + id(4) + ")",
                        "HOST (" + id(5) + ")",
                        id(0) + " (" + id(6) + ")",
                        id(7),
                        antenna.repeat(11) + "…" + antenna.repeat(6),
                        "a?b");
        assertThat(viewer.overlapsAmong("#labels text:not(.strong)")).isZero();
        assertLeadsTo(URLEncoder.encode(markup, UTF_8).replace("+", "%20"), 2);
        assertThat(page.count("img")).isZero();
        assertLeadsTo(id(0), 0);
        assertLeadsTo(wide + "b" + wide, 1);

        page.becomePhone(320, 640);
        long width = page.run("return document.documentElement.scrollWidth").asLong();
        page.becomeDesktop();
        assertThat(width).isEqualTo(320);
    }

    /** At 60 degrees north, a degree of longitude is half as long as one of latitude. */
    @Test
    void routersStandAtTheirPositionsAndTheOthersBetweenThem() {
        MockMesh mesh = new MockMesh().chain(0, 1, 2, 3, 4, 0);
        mesh.node(0).position = new double[] {60, 179.99};
        mesh.node(2).position = new double[] {60, -179.99};
        mesh.node(4).position = new double[] {60.01, 179.99};
        open(mesh, "");
        viewer.awaitStill();
        Point2D origin = place(0);
        double side = place(2).getX() - origin.getX();
        assertThat(side).isGreaterThan(100);
        assertThat(place(2).distance(origin.getX() + side, origin.getY())).isCloseTo(0, within(2.0));
        assertThat(place(4).distance(origin.getX(), origin.getY() - side)).isCloseTo(0, within(2.0));
        assertThat(place(1).getX()).isBetween(origin.getX(), origin.getX() + side);

        mesh.node(4).position = new double[] {59.99, 179.99};
        change(mesh);
        viewer.await("the router has moved south", () -> place(4).getY() > place(0).getY() + 100);
    }

    @Test
    void oneRoofAndOneFarRouterLeaveEveryRouterApart() {
        MockMesh mesh = new MockMesh().chain(0, 1, 2, 3, 4, 5, 6, 7);
        for (int node = 0; node < 7; node++) {
            mesh.node(node).position = new double[] {51.3, 12.4 + 0.01 * Math.max(0, node - 3)};
        }
        mesh.node(7).position = new double[] {-33.9, 151.2};
        open(mesh, "");
        viewer.awaitStill();
        List<Point2D> places = IntStream.range(0, 8).mapToObj(this::place).toList();
        for (int node = 1; node < places.size(); node++) {
            Point2D place = places.get(node);
            assertThat(places.subList(0, node)).allMatch(other -> other.distance(place) > 30);
        }
        assertThat(places.subList(4, 8)).extracting(Point2D::getX).isSorted();
        assertThat(place(7).distance(place(6)))
                .as("not crowded out by the far one")
                .isLessThan(3 * place(6).distance(place(0)));
        assertThat(page.text("footer")).contains("Far ones are drawn closer");
    }

    private Point2D place(int node) {
        List<String> xy = page.each(MapViewer.router(id(node)), "e.getCTM().e + ' ' + e.getCTM().f");
        String[] parts = xy.get(0).split(" ", -1);
        return new Point2D.Double(Double.parseDouble(parts[0]), Double.parseDouble(parts[1]));
    }
}
