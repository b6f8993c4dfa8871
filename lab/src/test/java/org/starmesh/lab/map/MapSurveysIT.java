package org.starmesh.lab.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.map.MockMesh.id;
import static org.starmesh.lab.map.MockMesh.line;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.starmesh.lab.map.MockDaemon.Answer;

/** The view of the whole mesh: when it asks, and what it makes of the answers. */
class MapSurveysIT extends MockedMap {
    /** The page would ask for two surveys in the time of this many reports. */
    private static final int REPORTS_IN_TWO_SURVEYS = 10;

    /** Node 0 does not know the link from 2 to 3. */
    private static MockMesh ring() {
        MockMesh mesh = new MockMesh().chain(0, 1, 2, 3, 4, 0);
        mesh.link(2, 3).reported = false;
        mesh.link(3, 2).reported = false;
        return mesh;
    }

    private void openWhole(MockMesh mesh, String fragment) {
        open(mesh, "?whole" + fragment);
        viewer.awaitText("#health", "answered");
    }

    @Test
    void itAsksOnlyWhileTheViewIsOnAndOnceAtATime() {
        open(ring(), "");
        daemon.surveysAsked.set(0);
        daemon.survey = new CompletableFuture<>();
        awaitReports(REPORTS_IN_TWO_SURVEYS);
        assertThat(daemon.surveysAsked).hasValue(0);

        List.of("#view-whole", "#view-local", "#view-whole").forEach(page::click);
        awaitReports(REPORTS_IN_TWO_SURVEYS);
        assertThat(daemon.surveysAsked).hasValue(1);
        assertThat(page.text("#survey-age")).startsWith("Asking");
        assertThat(viewer.links("link")).hasSize(4);

        daemon.answerSurveys(Answer.json(ring().surveyJson(600_000)));
        viewer.await("every link is drawn", () -> viewer.links("good").size() == 5);
        viewer.awaitText("#survey-age", "Surveyed 10 min ago");
        viewer.await("it asks again", () -> daemon.surveysAsked.get() >= 3);
        assertThat(page.run("""
                const asked = performance.getEntriesByType('resource').filter(e => e.name.endsWith('topology.json'));
                return Math.floor(asked[1].startTime - asked[0].responseEnd);
                """).asLong())
                .as("the pause, in hastened milliseconds")
                .isGreaterThan(9_500L / HASTE);

        page.click("#view-local");
        awaitReports(1);
        int asked = daemon.surveysAsked.get();
        awaitReports(REPORTS_IN_TWO_SURVEYS);
        assertThat(daemon.surveysAsked).hasValue(asked);
        assertThat(viewer.links("link"))
                .as("what only the survey knew is not lost")
                .hasSize(4);
    }

    @Test
    void aHiddenPageAsksNothing() {
        openWhole(ring(), "");
        page.hide();
        viewer.await(
                "the page is hidden", () -> page.run("return document.hidden").asBoolean());
        int asked = daemon.surveysAsked.get();
        page.run("setTimeout(() => window.fourWereDue = true, 45000)");
        viewer.await(
                "four surveys were due",
                () -> page.run("return 'fourWereDue' in window").asBoolean());
        int askedWhileHidden = daemon.surveysAsked.get() - asked;
        page.unhide();
        assertThat(askedWhileHidden).as("at most one was on its way").isLessThanOrEqualTo(1);
        viewer.await("it asks again", () -> daemon.surveysAsked.get() > asked + 1);
    }

    @Test
    void aRefusalIsExplainedAndTheLastSurveyStays() {
        openWhole(ring(), "");
        daemon.answerSurveys(Answer.unavailable("<b>Too many</b> surveys"));
        viewer.awaitText("#survey-fault", "<b>Too many</b> surveys. The last survey is shown.");
        assertThat(viewer.links("good")).hasSize(5);
        assertThat(page.text("#freshness")).isEqualTo("Live");
        daemon.answerSurveys(Answer.json("{}"));
        viewer.awaitText("#survey-fault", "not from starmesh");
        daemon.serve(ring());
        viewer.await("the fault is over", () -> page.text("#survey-fault").isEmpty());
    }

    @Test
    void itMarksTheRoutersAndLinksThatNeedAttention() {
        MockMesh mesh = ring().chain(4, 5, 6, 7);
        mesh.node(2).problems = List.of("one_way");
        mesh.node(5).answer = "silent";
        mesh.node(6).answer = "declined";
        mesh.link(3, 2).delivery = 0.6;
        mesh.link(1, 2).type = "tunnel";
        mesh.link(1, 2).cost = 218;
        mesh.link(1, 3).state = "standby";
        openWhole(mesh, "#" + id(7));
        assertThat(page.text("#labels")).contains(id(2) + ": 1 problem", id(5) + ": no answer", id(6) + ": declined");
        assertThat(page.each("#nodes :is(.troubled, .silent, .declined)", "e.dataset.router"))
                .containsExactly(id(2), id(5), id(6));
        assertThat(page.text("#health")).contains("6 of 8 routers answered", "one way", "40% loss");
        assertThat(viewer.links("poor")).containsExactly(line(2, 3));
        assertThat(viewer.links("unused")).containsExactly(line(1, 3));
        assertThat(viewer.links("good")).contains(line(1, 2), line(5, 6));
        assertThat(page.count("#route line:not(.broken)")).isEqualTo(4);
        assertThat(page.text("#hops li:nth-child(4)")).contains(id(6), "presumed");
    }

    @Test
    void aCutFarAwayIsLostButARestartLosesNothing() {
        MockMesh mesh = ring();
        openWhole(mesh, "");
        mesh.link(3, 2).state = "down";
        mesh.withdraw(2, 3);
        daemon.serve(mesh);
        viewer.await("the link is lost", () -> viewer.links("lost").equals(List.of(line(2, 3))));

        MockMesh restarted = new MockMesh().chain(0, 1);
        restarted.uptimeSeconds = 1;
        daemon.serve(restarted);
        viewer.awaitText("#health", "2 of 2 routers");
        assertThat(viewer.links("link")).containsExactly(line(0, 1));
    }

    @Test
    void anyPropertyMayBeMissing() {
        MockMesh mesh = new MockMesh().chain(0, 1);
        mesh.node(1).name = "barn";
        mesh.node(1).prefixes = List.of("192.168.7.0/24");
        openWhole(mesh, "#192.168.7.9");
        daemon.answerSurveys(Answer.json("""
                {"survey": {"age_ms": null, "silent": ["10.1.0.9"], "declined": null}, "unused_links": null,
                 "nodes": [{"id": "10.1.0.1"}, {"id": "10.1.0.2", "label": null, "properties": null},
                    {"id": "10.1.0.3", "properties": {"prefixes": null, "problems": null, "location": {"lat": null}}}],
                 "links": [{"source": "10.1.0.2", "target": "10.1.0.3", "cost": 9},
                    {"source": "10.1.0.3", "target": "10.1.0.9", "cost": 9, "properties": {"delivery_forward": null}}]}"""));
        viewer.awaitText("#health", "3 of 4 routers answered");
        viewer.await("every link is drawn", () -> viewer.links("good").size() == 3);
        assertThat(page.text("main")).doesNotContain("null", "undefined", "NaN");
        assertThat(page.text("#path-title"))
                .as("this node's own knowledge fills in")
                .isEqualTo("Path to barn");
    }
}
