package org.starmesh.daemon.report;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.daemon.status.WholeMesh;
import org.starmesh.text.Names;
import org.starmesh.text.input.Values;

/** Turns a survey into the problems of the whole mesh: those that each router finds, and those that none sees alone. */
public final class MeshDoctor {
    /** A router that went earlier may have been taken down for good, and must not make the mesh look ill for ever. */
    private static final long RECENT_SECONDS = 86_400;

    private static final int POOR_DELIVERY_PERCENT = 70;
    private static final int MAX_LISTED = 10;

    private final WholeMesh mesh;
    private final Directory names;
    private final List<Finding> problems = new ArrayList<>();
    private final List<Finding> notes = new ArrayList<>();

    private MeshDoctor(WholeMesh mesh) {
        this.mesh = mesh;
        names = mesh.names();
    }

    public static Diagnosis examine(WholeMesh mesh) {
        MeshDoctor doctor = new MeshDoctor(mesh);
        doctor.examineAbsent();
        mesh.survey().answers().forEach(doctor::examineRouter);
        doctor.examineLinks();
        doctor.examineNames();
        return new Diagnosis(List.copyOf(doctor.problems), List.copyOf(doctor.notes));
    }

    private void examineAbsent() {
        Set<RouterId> silent = new LinkedHashSet<>(mesh.survey().silent());
        for (WholeMesh.Gone gone : mesh.gone()) {
            silent.remove(gone.router());
            (gone.silentSeconds() < RECENT_SECONDS ? problems : notes)
                    .add(new Finding(
                            Check.GONE,
                            names.describe(gone.router()) + " has gone: "
                                    + ReadingFormats.sentence(gone.sightings().get(0), names),
                            "check its power and its radio; 'starmesh trace " + gone.router()
                                    + "' shows what each neighbor saw"));
        }
        Set<RouterId> heard = mesh.heard();
        for (RouterId router : silent) {
            notes.add(new Finding(
                    Check.NO_ANSWER,
                    names.describe(router) + " did not answer, "
                            + (heard.contains(router)
                                    ? "though its neighbors hear it"
                                    : "and no router that did hears it"),
                    "if it runs an earlier release, upgrade it; otherwise ask again"));
        }
    }

    private void examineRouter(Survey.Answer answer) {
        String router = names.describe(answer.router());
        if (answer.declines()) {
            notes.add(new Finding(
                    Check.NO_ANSWER, router + " declines to answer", "if that is not meant, set answer_surveys there"));
        } else if (answer.problems().isEmpty()) {
            notes.add(new Finding(Check.NO_ANSWER, router + " could not examine itself in time", "run doctor there"));
        }
        for (Survey.Problem found : answer.problems().orElse(List.of())) {
            problems.add(new Finding(
                    Names.find(Check.values(), found.kind()).orElse(Check.DAEMON),
                    router + ": " + found.text(),
                    "on that node: " + found.remedy()));
        }
    }

    private void examineLinks() {
        Set<RouterId> heard = mesh.heard();
        Set<List<RouterId>> told = new HashSet<>();
        for (Survey.DirectedReading each : mesh.unusedLinks()) {
            if (each.link().state() == NeighborStatus.State.UP) {
                told.add(List.of(each.link().neighbor(), each.from()));
                problems.add(new Finding(
                        Check.ONE_WAY,
                        names.describe(each.from()) + " hears "
                                + names.describe(each.link().neighbor()) + ", but is no longer heard there",
                        "check the sender's antenna and the receiver's firewall"));
            }
        }
        for (Survey.DirectedReading each : mesh.survey().liveLinks()) {
            told.add(List.of(each.from(), each.link().neighbor()));
            if (each.link().state() == NeighborStatus.State.UP && each.link().deliveryIn() <= POOR_DELIVERY_PERCENT) {
                notes.add(new Finding(
                        Check.POOR_LINK,
                        names.describe(each.from()) + " gets only "
                                + each.link().deliveryIn() + "% of the broadcasts of "
                                + names.describe(each.link().neighbor()),
                        "aim the antennas, or change the channel"));
            }
        }
        for (Survey.Answer answer : mesh.survey().answers()) {
            for (Survey.Departure lost : answer.departures()) {
                RouterId other = lost.link().neighbor();
                if (heard.contains(other)
                        && lost.silentSeconds() < RECENT_SECONDS
                        && told.add(List.of(answer.router(), other))) {
                    told.add(List.of(other, answer.router()));
                    notes.add(new Finding(
                            Check.LOST_LINK,
                            "a link to " + names.describe(other) + " is down: "
                                    + ReadingFormats.sentence(new WholeMesh.Sighting(answer.router(), lost), names),
                            "both ends are still reached by other links; check this one's cable or antennas"));
                }
            }
        }
    }

    private void examineNames() {
        Map<String, List<RouterId>> byName = new TreeMap<>();
        for (RouterId router : mesh.heard()) {
            names.nameOf(router)
                    .ifPresent(name -> byName.computeIfAbsent(Values.folded(name), _name -> new ArrayList<>())
                            .add(router));
        }
        for (List<RouterId> namesakes : byName.values()) {
            if (namesakes.size() > 1) {
                notes.add(new Finding(
                        Check.SHARED_NAME,
                        namesakes.size() + " routers are named "
                                + names.printedName(namesakes.get(0)).orElseThrow() + ": "
                                + Names.join(", ", namesakes.subList(0, Math.min(MAX_LISTED, namesakes.size())))
                                + (namesakes.size() > MAX_LISTED ? " and others" : ""),
                        "set a name on each, so that commands can tell them apart"));
            }
        }
    }
}
