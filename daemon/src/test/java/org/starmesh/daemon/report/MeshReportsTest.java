package org.starmesh.daemon.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.daemon.Examples.address;
import static org.starmesh.daemon.Examples.id;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.Cost;
import org.starmesh.core.DownReason;
import org.starmesh.core.LinkType;
import org.starmesh.core.Nameplate;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Trace;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.TraceTarget;
import org.starmesh.daemon.status.WholeMesh;
import org.starmesh.text.input.JsonValue;

/** The reports of surveys and traces, for results that are hard to bring about on real daemons. */
class MeshReportsTest {
    private static final Directory NAMES = Examples.names("house", "barn", "mill", "farm");

    private static Survey.LinkReading link(int to, int cost, int delivery) {
        return new Survey.LinkReading(
                id(to),
                LinkType.WIRELESS,
                NeighborStatus.State.UP,
                false,
                Optional.of(new Cost(cost)),
                delivery,
                OptionalInt.of(delivery),
                OptionalLong.empty(),
                OptionalLong.empty(),
                OptionalInt.of(-70));
    }

    private static Trace.Hop hop(int from, Survey.LinkReading link, int pongs) {
        return new Trace.Hop(
                id(from),
                Trace.Outcome.FORWARDS,
                Optional.of(link.neighbor()),
                Optional.of(link),
                List.of(),
                20,
                pongs,
                "");
    }

    private static Trace.Hop end(int at, Trace.Outcome outcome) {
        return new Trace.Hop(id(at), outcome, Optional.empty(), Optional.empty(), List.of(), 0, 0, "wan\033[2J");
    }

    private static Trace trace(Trace.Hop... there) {
        return new Trace(address(4), Optional.of(address(1)), List.of(there), List.of());
    }

    private static String text(Trace trace, Optional<WholeMesh> search) {
        return new TraceReport(trace, Optional.of(id(4)), search, NAMES).text();
    }

    private static Survey.Answer answer(
            int router, List<Survey.LinkReading> links, List<Survey.Departure> lost, Survey.Problem... problems) {
        return new Survey.Answer(
                id(router),
                Nameplate.BLANK,
                false,
                false,
                Optional.empty(),
                5,
                Optional.of(List.of(problems)),
                links,
                lost);
    }

    private static WholeMesh mesh(List<RouterId> silent, Survey.Answer... answers) {
        return new WholeMesh(new Survey(Survey.Scope.PROBLEMS, 100, List.of(answers), silent), Examples.running());
    }

    private static Survey.Departure lost(int router, long seconds) {
        return new Survey.Departure(link(router, 16, 90), seconds, Optional.of(DownReason.MAC_FEEDBACK));
    }

    @ParameterizedTest
    @CsvSource({
        "20, 100, 16, ''",
        "20, 100, 90, '[house] > 10.0.0.2 [barn], which costs 90.'",
        "19, 100, 90, '[house] > 10.0.0.2 [barn], which costs 90.'",
        "10, 100, 90, '[barn] > 10.0.0.4 [farm], which loses 29%.'",
        "20, 60, 90, '[barn] > 10.0.0.4 [farm], which loses 40%.'"
    })
    void theWorstHopIsTheLossiestOrElseTheDearest(int pongs, int delivery, int firstCost, String worst) {
        String text = text(
                trace(
                        hop(1, link(2, firstCost, 100), 20),
                        hop(2, link(4, 16, delivery), pongs),
                        end(4, Trace.Outcome.DELIVERS)),
                Optional.empty());

        assertThat(text.lines().filter(line -> line.startsWith("The worst hop is")))
                .hasSize(worst.isEmpty() ? 0 : 1)
                .allMatch(line -> line.endsWith(worst));
    }

    @Test
    void aLoopIsToldFromAMissingAnswer() {
        Trace.Hop first = hop(1, link(2, 16, 100), 20);

        assertThat(text(trace(first, hop(2, link(1, 16, 100), 20)), Optional.empty()))
                .contains("It loops: 10.0.0.2 [barn] sends it back to 10.0.0.1 [house].");
        assertThat(text(trace(first), Optional.empty())).contains("10.0.0.2 [barn] does not answer");
    }

    @Test
    void aRouterThatHasGoneIsSoughtEvenIfTheDefaultRouteTakesItsPackets() {
        Trace trace = trace(hop(1, link(2, 16, 100), 20), end(2, Trace.Outcome.LEAVES_MESH));
        WholeMesh search = mesh(
                List.of(),
                answer(1, List.of(link(2, 16, 100)), List.of(lost(4, 8000))),
                answer(2, List.of(link(1, 16, 100)), List.of(lost(4, 7200), lost(3, 60))));

        assertThat(TraceReport.callsForSearch(trace, new TraceTarget(address(4), Optional.of(id(4)), true)))
                .isTrue();
        assertThat(TraceReport.callsForSearch(trace, new TraceTarget(address(4), Optional.empty(), false)))
                .isFalse();
        assertThat(text(trace, Optional.of(search)))
                .contains("[farm] has gone. It was last heard 2h 0m ago.\n  10.0.0.2 [barn] last heard it")
                .contains("[house] last heard it 2h 13m ago, at 90% delivery and -70 dBm; the radio lost it.")
                .doesNotContain("mill", "\033");
    }

    @Test
    void aRouterThatNobodyRemembersMayLieBehindOneThatHasGone() {
        WholeMesh search = mesh(List.of(), answer(1, List.of(), List.of(lost(3, 90))));

        assertThat(text(trace(end(1, Trace.Outcome.NO_ROUTE)), Optional.of(search)))
                .contains("No router that answers remembers 10.0.0.4 [farm]")
                .contains("  10.0.0.3 [mill] has gone. It was last heard 1m 30s ago.");
    }

    @Test
    void doctorTellsProblemsFromNotesAndKeepsForeignTextHarmless() {
        Survey.Problem odd = new Survey.Problem("of_a_later_release", "a\nproblem: forged\033[2J", "b");
        WholeMesh mesh = mesh(
                List.of(id(9)),
                answer(1, List.of(link(2, 16, 60), link(3, 16, 100), link(9, 16, 100)), List.of(lost(7, 90_000))),
                answer(2, List.of(link(1, 16, 100), link(3, 16, 100)), List.of(lost(8, 5), lost(9, 5)), odd),
                answer(3, List.of(link(2, 16, 100)), List.of()));

        Diagnosis diagnosis = MeshDoctor.examine(mesh);

        assertThat(diagnosis.problems())
                .extracting(Finding::check)
                .containsExactly(Finding.Check.GONE, Finding.Check.DAEMON, Finding.Check.ONE_WAY);
        assertThat(diagnosis.notes())
                .extracting(Finding::check)
                .containsExactly(
                        Finding.Check.GONE, Finding.Check.NO_ANSWER, Finding.Check.POOR_LINK, Finding.Check.LOST_LINK);
        assertThat(diagnosis.text().lines().filter(line -> line.startsWith("problem:")))
                .hasSize(3);
        assertThat(diagnosis.text()).doesNotContain("\033");
    }

    @Test
    void aLinkThatOnlyOneEndHearsIsNoLinkOfTheGraph() throws IOException {
        WholeMesh mesh =
                mesh(List.of(), answer(1, List.of(link(2, 16, 100)), List.of()), answer(2, List.of(), List.of()));
        ByteArrayOutputStream out = new ByteArrayOutputStream();

        new WholeMeshFormats(mesh, 7).write(Format.JSON, out);

        JsonValue graph = JsonValue.parse(out.toString(UTF_8));
        assertThat(graph.get("links").items()).isEmpty();
        assertThat(graph.get("unused_links").items())
                .extracting(each -> each.get("state").asString())
                .containsExactly("one_way");
    }
}
