package org.starmesh.daemon.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Topology;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.WholeMesh;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Names;
import org.starmesh.text.Table;

/** Writes {@code topology --whole}. */
public final class WholeMeshFormats {
    private static final List<String> ROUTER_HEADING = List.of("ROUTER", "NAME", "ANSWER", "UP", "GATEWAY", "PROBLEMS");
    private static final List<String> LINK_HEADING =
            List.of("FROM", "TO", "STATE", "TYPE", "COST", "OUT", "IN", "SIGNAL", "ROUND TRIP", "SPEED", "NAMES");

    private final WholeMesh mesh;
    private final long ageMillis;
    private final Directory names;
    private final Map<RouterId, Survey.Answer> answers;
    private final Topology topology;

    /** @param ageMillis since the survey ended */
    public WholeMeshFormats(WholeMesh mesh, long ageMillis) {
        this.mesh = mesh;
        this.ageMillis = ageMillis;
        names = mesh.names();
        answers = mesh.answers();
        topology = mesh.topology();
    }

    /** Leaves the stream open. */
    public void write(Format format, OutputStream out) throws IOException {
        Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
        switch (format) {
            case TEXT -> writeTables(text);
            case JSON -> JsonWriter.write(out, this::networkGraph);
            case DOT -> DotFormat.write(topology, mesh.snapshot(), "The whole mesh, as %s found it", text);
        }
        text.flush();
    }

    private String answerOf(RouterId router) {
        Survey.Answer answer = answers.get(router);
        return answer == null ? "silent" : answer.declines() ? "declined" : "answered";
    }

    private Optional<Survey.Answer> accountOf(RouterId router) {
        return Optional.ofNullable(answers.get(router)).filter(answer -> !answer.declines());
    }

    private boolean isGateway(Topology.Node node) {
        return accountOf(node.id())
                .map(Survey.Answer::isGateway)
                .orElseGet(() -> node.prefixes().stream().anyMatch(prefix -> prefix.length() == 0));
    }

    private Optional<List<String>> problemsOf(RouterId router) {
        return accountOf(router)
                .flatMap(Survey.Answer::problems)
                .map(all -> all.stream().map(Survey.Problem::kind).distinct().toList());
    }

    private List<RouterId> declined() {
        return mesh.survey().answers().stream()
                .filter(Survey.Answer::declines)
                .map(Survey.Answer::router)
                .toList();
    }

    private void writeTables(Writer out) throws IOException {
        Table.write(
                out,
                ROUTER_HEADING,
                topology.nodes(),
                node -> List.of(
                        node.id(),
                        names.printedName(node.id()).orElse(TextFormat.ABSENT),
                        answerOf(node.id()),
                        accountOf(node.id())
                                .map(answer -> uptime(answer.uptimeMinutes()))
                                .orElse(TextFormat.ABSENT),
                        isGateway(node) ? "yes" : "no",
                        problemsOf(node.id())
                                .map(kinds -> kinds.isEmpty() ? "none" : Names.join(", ", kinds))
                                .orElse(TextFormat.ABSENT)));
        out.write('\n');
        Table.write(out, LINK_HEADING, mesh.survey().liveLinks(), this::linkRow);
        out.write('\n');
        long links = topology.edges().stream()
                .map(edge -> Set.copyOf(List.of(edge.from(), edge.to())))
                .distinct()
                .count();
        out.write(Names.count(topology.nodes().size(), "router") + " and " + Names.count(links, "link")
                + ", surveyed in " + TextFormat.duration(mesh.survey().durationMillis())
                + (ageMillis < 1000 ? "" : ", " + TextFormat.duration(ageMillis) + " ago") + ".\n");
        writeList("No answer from ", mesh.survey().silent().stream().map(names::describe), out);
        writeList("Declined to answer: ", declined().stream().map(names::describe), out);
        writeList(
                "Presumed from this node's routes: ",
                mesh.presumedLinks().stream().map(edge -> names.label(edge.from()) + " > " + names.label(edge.to())),
                out);
    }

    private static void writeList(String heading, Stream<String> items, Writer out) throws IOException {
        String joined = items.collect(Collectors.joining(", "));
        out.write(joined.isEmpty() ? "" : heading + joined + ".\n");
    }

    private static String uptime(long minutes) {
        return minutes < 60 ? minutes + "m" : TextFormat.duration(minutes * 60_000);
    }

    /** A live link that one end holds to be one-way is only waiting for that end's handshake. */
    private static String stateOfLive(Survey.LinkReading link) {
        return link.state() == NeighborStatus.State.ONE_WAY ? "coming_up" : Names.of(link.state());
    }

    private List<?> linkRow(Survey.DirectedReading each) {
        Survey.LinkReading link = each.link();
        return List.of(
                each.from(),
                link.neighbor(),
                stateOfLive(link),
                Names.of(link.type()),
                WholeMesh.costOf(link),
                ReadingFormats.deliveryOut(link),
                link.deliveryIn() + "%",
                ReadingFormats.signal(link),
                ReadingFormats.roundTrip(link),
                ReadingFormats.speed(link),
                names.label(each.from()) + " > " + names.label(link.neighbor()));
    }

    private void networkGraph(JsonWriter json) throws IOException {
        JsonMembers.graphHead(json, mesh.snapshot());
        json.object("survey", mesh.survey(), survey -> {
            json.number("age_ms", ageMillis);
            json.number("duration_ms", survey.durationMillis());
            json.texts("silent", survey.silent());
            json.texts("declined", declined());
        });
        json.objects(
                "nodes",
                topology.nodes(),
                node -> JsonMembers.node(json, node, names, _node -> {
                    json.flag("gateway", isGateway(node));
                    json.text("answer", answerOf(node.id()));
                    json.number(
                            "uptime_seconds",
                            accountOf(node.id())
                                    .map(answer -> 60 * answer.uptimeMinutes())
                                    .orElse(null));
                    Optional<List<String>> problems = problemsOf(node.id());
                    if (problems.isPresent()) {
                        json.texts("problems", problems.get());
                    }
                }));
        // The topology's edges begin with the live links, in the same order, and end with the presumed ones.
        Iterator<Survey.DirectedReading> readings = mesh.survey().liveLinks().iterator();
        json.objects("links", topology.edges(), edge -> {
            json.text("source", edge.from());
            json.text("target", edge.to());
            json.number("cost", edge.cost().value());
            json.object("properties", edge, _edge -> {
                json.flag("in_source_tree", edge.inSourceTree());
                if (readings.hasNext()) {
                    Survey.LinkReading link = readings.next().link();
                    json.text("state", stateOfLive(link));
                    ReadingFormats.writeMembers(json, link);
                } else {
                    json.text("state", "presumed");
                }
            });
        });
        json.objects("unused_links", mesh.unusedLinks(), each -> {
            NeighborStatus.State state = each.link().state();
            json.text("source", each.from());
            json.text("target", each.link().neighbor());
            json.text("state", Names.of(state == NeighborStatus.State.UP ? NeighborStatus.State.ONE_WAY : state));
            ReadingFormats.writeMembers(json, each.link());
        });
    }
}
