package org.starmesh.lab.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.map.MockMesh.id;
import static org.starmesh.lab.map.MockMesh.line;

import java.util.List;
import org.junit.jupiter.api.Test;

/** How the map judges links, and what it says of those that go. */
class MapLinksIT extends MockedMap {
    private static MockMesh ringWithChords() {
        return new MockMesh().chain(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0).chain(0, 5).chain(2, 8);
    }

    /** On real daemons, node 5 withdraws its direction of the cut link while node 4's stays in node 1's tree. */
    @Test
    void aStaleReverseDirectionDoesNotKeepACutLinkHealthy() {
        MockMesh mesh = ringWithChords();
        open(mesh, "#" + id(4));
        assertThat(viewer.hops()).containsExactly(id(0), id(5), id(4));

        mesh.withdraw(5, 4);
        change(mesh);
        assertThat(viewer.links("unreported")).containsExactly(line(4, 5));
        assertThat(viewer.hops()).containsExactly(id(0), id(1), id(2), id(3), id(4));

        open(mesh, "");
        assertThat(viewer.links("link")).hasSize(11).doesNotContain(line(4, 5));
    }

    @Test
    void aPathAcrossACutLinkIsDrawnAsBroken() {
        MockMesh mesh = ringWithChords();
        mesh.withdraw(5, 4);
        mesh.routes.put(4, List.of(0, 5, 4));
        open(mesh, "#" + id(4));
        assertThat(page.each("#route .broken", "e.dataset.link")).containsExactly(line(4, 5));
        assertThat(page.text("#path")).contains(id(5) + " – " + id(4) + " is not reported to work");
        assertThat(page.text("#hops li:last-child")).contains("not reported").doesNotContain("cost");
    }

    @Test
    void aLossyLinkIsColoredByItsWorseDirectionWhateverItCosts() {
        MockMesh mesh = new MockMesh().chain(1, 0, 2).chain(0, 3);
        mesh.link(0, 1).type = "wired";
        mesh.link(0, 1).cost = 3;
        mesh.link(1, 0).delivery = 0.7;
        mesh.link(0, 2).delivery = 0.88;
        open(mesh, "#" + id(1));
        assertThat(viewer.links("poor")).containsExactly(line(0, 1));
        assertThat(viewer.links("fair")).containsExactly(line(0, 2));
        assertThat(page.each("#links line", "getComputedStyle(e).stroke")).doesNotHaveDuplicates();
        assertThat(page.text("#marks")).contains("30%", "12%");
        assertThat(page.text("#hops .poor")).isEqualTo("cost 3, 30% loss");
        assertThat(page.text("#neighbors .poor")).isEqualTo("70 / 100%");
    }

    @Test
    void aWireOrTunnelIsNotJudgedByARadiosCosts() {
        MockMesh mesh = new MockMesh().chain(1, 0, 2, 3, 4, 5, 6);
        mesh.link(0, 1).type = "tunnel";
        mesh.link(0, 1).cost = 218;
        mesh.link(0, 2).type = "wired";
        mesh.link(0, 2).cost = 26;
        mesh.link(3, 4).cost = 218;
        open(mesh, "#" + id(4));
        assertThat(page.count("#links .fair, #links .poor, aside .fair, aside .poor"))
                .isZero();
        assertThat(viewer.links("costly")).as("of unknown kind and loss").containsExactly(line(3, 4));
    }

    @Test
    void aRestartOfItsOwnDaemonLosesNothing() {
        open(ringWithChords(), "");
        MockMesh restarted = new MockMesh();
        restarted.uptimeSeconds = 0;
        change(restarted);
        assertNothingIsGone();

        restarted.chain(0, 1, 2, 3, 4, 5);
        restarted.uptimeSeconds = 2;
        change(restarted);
        restarted.chain(0, 5).withdraw(3, 4);
        restarted.withdraw(4, 3);
        restarted.uptimeSeconds = 4;
        change(restarted);
        assertNothingIsGone();
    }

    private void assertNothingIsGone() {
        assertThat(page.count("#links .lost, #links .unreported, #nodes .gone")).isZero();
        assertThat(page.text("#gone")).isEmpty();
    }

    @Test
    void theNameOfARouterThatHasGoneCanBeRead() {
        MockMesh mesh = new MockMesh().chain(0, 1, 2);
        mesh.node(2).name = "barn";
        open(mesh, "");
        mesh.withdraw(1, 2);
        change(mesh);
        assertThat(page.each("#labels .gone", "getComputedStyle(e).textDecorationLine"))
                .containsExactly("none");
        assertThat(page.text("#labels .gone")).isEqualTo("barn: gone");
        assertThat(page.text("#losses")).contains("barn no longer known");
    }

    @Test
    void theStaleBannerHidesNoRowOnAnyScreen() {
        open(
                new MockMesh()
                        .chain(1, 0, 2)
                        .chain(3, 0, 4)
                        .chain(5, 0, 6)
                        .chain(7, 0, 8)
                        .chain(9, 0, 10),
                "#" + id(1));
        daemon.report = MockDaemon.Answer.unavailable("The router is busy");
        viewer.awaitText("#alarm", "HTTP 503");
        page.becomePhone(320, 640);
        assertThat(isUncovered("#alarm")).as("in sight without scrolling").isTrue();
        assertTheEndIsUncovered();
        page.becomeDesktop();
        assertTheEndIsUncovered();
        assertThat(isUncovered("#legend li")).isTrue();
    }

    private void assertTheEndIsUncovered() {
        page.run("for (const e of [document.scrollingElement, document.querySelector('aside')]) e.scrollTop = 1e6");
        assertThat(isUncovered("#neighbors tr:last-child")).isTrue();
        assertThat(isUncovered("#alarm")).isTrue();
    }

    private boolean isUncovered(String selector) {
        return page.run("""
                const e = document.querySelector(%s);
                const { left, bottom } = e.getBoundingClientRect();
                return e.contains(document.elementFromPoint(left + 4, bottom - 4));
                """.formatted(Browser.quoted(selector))).asBoolean();
    }
}
