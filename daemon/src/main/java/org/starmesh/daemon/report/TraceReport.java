package org.starmesh.daemon.report;

import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Trace;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.TraceTarget;
import org.starmesh.daemon.status.WholeMesh;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.Table;
import org.starmesh.text.input.Values;

/** Writes the result of {@code trace}. */
public final class TraceReport {
    private static final List<String> HEADING =
            List.of("HOP", "FROM", "TO", "LOSS", "PINGS LOST", "SPEED", "ROUND TRIP", "COST", "REMARK");
    private static final int MAX_OTHERS_GONE = 5;

    /** How one direction ends. The names are part of the JSON. */
    private enum End {
        DELIVERED,
        LEAVES_MESH,
        NO_ROUTE,
        DEAD_LINK,
        LOOP,
        NO_ANSWER;

        static End of(List<Trace.Hop> hops) {
            if (hops.isEmpty()) {
                return NO_ANSWER;
            }
            return switch (hops.get(hops.size() - 1).outcome()) {
                case DELIVERS -> DELIVERED;
                case LEAVES_MESH -> LEAVES_MESH;
                case NO_ROUTE -> NO_ROUTE;
                case FORWARDS_IN_VAIN -> DEAD_LINK;
                case FORWARDS -> hops.stream().anyMatch(hop -> hop.router().equals(lastOf(hops))) ? LOOP : NO_ANSWER;
            };
        }
    }

    private final Trace trace;
    private final Optional<RouterId> target;
    private final Optional<WholeMesh> search;
    private final Directory names;
    private final List<TracedLink> there;
    private final List<TracedLink> back;
    private final Optional<TracedLink> worst;

    /**
     * @param target the router that the address is thought to belong to
     * @param search the survey that was made if {@link #callsForSearch} asked for one
     */
    public TraceReport(Trace trace, Optional<RouterId> target, Optional<WholeMesh> search, Directory names) {
        this.trace = trace;
        this.target = target;
        this.search = search;
        this.names = names;
        there = TracedLink.along(trace.there());
        back = TracedLink.along(trace.back());
        worst = TracedLink.worstOf(Stream.concat(there.stream(), back.stream()).toList());
    }

    /**
     * Whether the target may have gone, so that the mesh should be asked what became of it. A packet for a router that
     * has gone follows the default route, if there is one, and so may seem to arrive at a gateway.
     */
    public static boolean callsForSearch(Trace trace, TraceTarget target) {
        return switch (End.of(trace.there())) {
            case NO_ROUTE, DEAD_LINK, LOOP -> true;
            case LEAVES_MESH -> target.seemsOfMesh() && !target.router().equals(Optional.of(lastOf(trace.there())));
            case DELIVERED, NO_ANSWER -> false;
        };
    }

    /** The last router that the packet is known or presumed to reach. */
    private static RouterId lastOf(List<Trace.Hop> hops) {
        Trace.Hop last = hops.get(hops.size() - 1);
        List<RouterId> presumed = last.presumed();
        return presumed.isEmpty() ? last.next().orElse(last.router()) : presumed.get(presumed.size() - 1);
    }

    private List<WholeMesh.Gone> allGone() {
        return search.map(WholeMesh::gone).orElse(List.of());
    }

    /** Most addresses of routers are their ids, so an address is tried as one. */
    private Optional<RouterId> soughtRouter() {
        return target.or(() -> Values.routerId(trace.destination().toString()));
    }

    private Optional<WholeMesh.Gone> gone() {
        return allGone().stream()
                .filter(each -> soughtRouter().equals(Optional.of(each.router())))
                .findFirst();
    }

    /** Empty unless the packet was followed to its end in both directions. */
    private Optional<Boolean> isAsymmetric() {
        if (End.of(trace.back()) != End.DELIVERED || back.isEmpty()) {
            return Optional.empty();
        }
        List<RouterId> reversed =
                new ArrayList<>(back.stream().map(TracedLink::to).toList());
        Collections.reverse(reversed);
        return Optional.of(!there.stream().map(TracedLink::from).toList().equals(reversed));
    }

    public String text() {
        StringWriter out = new StringWriter();
        out.write("To " + trace.destination() + target.map(names::tag).orElse("") + ":\n");
        writeDirection(trace.there(), there, out);
        if (!trace.back().isEmpty() && !there.isEmpty()) {
            out.write("\nBack to " + trace.source().orElseThrow() + ":\n");
            writeDirection(trace.back(), back, out);
        }
        String conclusions =
                conclusions().map(line -> Log.printable(line) + "\n").collect(Collectors.joining());
        return out + (conclusions.isEmpty() ? "" : "\n" + conclusions);
    }

    private void writeDirection(List<Trace.Hop> hops, List<TracedLink> links, StringWriter out) {
        if (!links.isEmpty()) {
            out.write(Table.text(
                    HEADING, IntStream.range(0, links.size()).boxed().toList(), at -> row(at, links.get(at))));
        }
        out.write(Log.printable(ending(hops)) + "\n");
    }

    private List<?> row(int index, TracedLink link) {
        Optional<Survey.LinkReading> reading = link.reading();
        return List.of(
                index + 1,
                names.describe(link.from()),
                names.describe(link.to()),
                link.loss().map(TextFormat::percent).orElse(TextFormat.ABSENT),
                link.hop()
                        .filter(hop -> hop.pings() > 0)
                        .map(hop -> (hop.pings() - hop.pongs()) + " of " + hop.pings())
                        .orElse(TextFormat.ABSENT),
                reading.map(ReadingFormats::speed).orElse(TextFormat.ABSENT),
                reading.map(ReadingFormats::roundTrip).orElse(TextFormat.ABSENT),
                reading.flatMap(Survey.LinkReading::cost).map(Cost::toString).orElse(TextFormat.ABSENT),
                remark(link));
    }

    private String remark(TracedLink link) {
        if (link.isDead()) {
            return "dead";
        } else if (link.hop().isEmpty()) {
            return "presumed";
        } else if (link.reading().isEmpty()) {
            return "declines";
        }
        return worst.equals(Optional.of(link)) ? "worst" : TextFormat.ABSENT;
    }

    private String ending(List<Trace.Hop> hops) {
        if (hops.isEmpty()) {
            return "No answer came in time.";
        }
        Trace.Hop last = hops.get(hops.size() - 1);
        String router = names.describe(last.router());
        String next = names.describe(lastOf(hops));
        return switch (End.of(hops)) {
            case DELIVERED -> "Delivered at " + router + ".";
            case LEAVES_MESH ->
                "Leaves the mesh at " + router + (last.exit().isEmpty() ? "" : ", by " + last.exit()) + ".";
            case NO_ROUTE -> router + " has no route for it.";
            case DEAD_LINK -> router + " sends it to " + next + ", which it no longer hears.";
            case LOOP -> "It loops: " + router + " sends it back to " + next + ".";
            case NO_ANSWER -> "The rest is unknown, since " + next + " does not answer. It may run an earlier release.";
        };
    }

    private Stream<String> conclusions() {
        List<String> lines = new ArrayList<>();
        if (isAsymmetric().orElse(false)) {
            lines.add("The way back differs: "
                    + Stream.concat(Stream.of(back.get(0).from()), back.stream().map(TracedLink::to))
                            .map(names::label)
                            .collect(Collectors.joining(" > "))
                    + ".");
        }
        if (trace.source().isEmpty() && !there.isEmpty()) {
            lines.add("There is no way back, since this node announces no address of that IP family.");
        }
        worst.filter(link -> !link.isDead())
                .ifPresent(link -> lines.add("The worst hop is " + names.describe(link.from()) + " > "
                        + names.describe(link.to())
                        + (link.isLossy()
                                ? ", which loses "
                                        + TextFormat.percent(link.loss().orElseThrow())
                                : ", which costs " + link.cost())
                        + "."));
        search.ifPresent(mesh -> lines.addAll(fate(mesh)));
        return lines.stream();
    }

    private List<String> fate(WholeMesh mesh) {
        List<String> lines = new ArrayList<>();
        Optional<RouterId> alive = soughtRouter().filter(mesh.heard()::contains);
        Optional<WholeMesh.Gone> gone = gone();
        if (alive.isPresent()) {
            lines.add(names.describe(alive.get()) + " is alive, so the fault is in the routes; see 'starmesh routes "
                    + trace.destination() + "' and 'starmesh doctor --mesh'.");
        } else if (gone.isPresent()) {
            lines.add(headline(gone.get()));
            gone.get().sightings().forEach(seen -> lines.add("  " + ReadingFormats.sentence(seen, names) + "."));
        } else {
            target.ifPresent(router ->
                    lines.add("No router that answers remembers " + names.describe(router) + " as a neighbor."));
            if (!allGone().isEmpty()) {
                lines.add("It may lie behind one of these:");
            }
            allGone().stream().limit(MAX_OTHERS_GONE).forEach(other -> lines.add("  " + headline(other)));
        }
        return lines;
    }

    private String headline(WholeMesh.Gone gone) {
        return names.describe(gone.router()) + " has gone. It was last heard "
                + ReadingFormats.ago(gone.silentSeconds()) + ".";
    }

    public String json() {
        return JsonWriter.line(json -> {
            json.text("destination", trace.destination());
            json.text("source", trace.source().orElse(null));
            json.object("there", trace.there(), hops -> direction(json, hops, there));
            if (!trace.back().isEmpty()) {
                json.object("back", trace.back(), hops -> direction(json, hops, back));
            }
            json.flag("asymmetric", isAsymmetric().orElse(false));
            if (worst.isPresent()) {
                json.object("worst", worst.get(), link -> hop(json, link));
            }
            json.objects("gone", gone().map(List::of).orElseGet(this::allGone), gone -> {
                JsonMembers.router(json, gone.router(), names);
                json.number("silent_seconds", gone.silentSeconds());
                json.objects("last_neighbors", gone.sightings(), seen -> {
                    JsonMembers.router(json, seen.neighbor(), names);
                    json.number("silent_seconds", seen.departure().silentSeconds());
                    json.text("reason", seen.departure().reason().map(Names::of).orElse(null));
                    ReadingFormats.writeMembers(json, seen.departure().link());
                });
            });
        });
    }

    private void direction(JsonWriter json, List<Trace.Hop> hops, List<TracedLink> links) throws IOException {
        json.text("end", Names.of(End.of(hops)));
        json.objects("hops", links, link -> hop(json, link));
    }

    private void hop(JsonWriter json, TracedLink link) throws IOException {
        json.text("from", link.from());
        json.text("from_name", names.nameOf(link.from()).orElse(null));
        json.text("to", link.to());
        json.text("to_name", names.nameOf(link.to()).orElse(null));
        json.flag("presumed", link.hop().isEmpty());
        json.number(
                "loss",
                link.loss().map(share -> Math.round(100 * share) / 100.0).orElse(null));
        json.number("pings", link.hop().map(Trace.Hop::pings).orElse(0));
        json.number("pongs", link.hop().map(Trace.Hop::pongs).orElse(0));
        json.number(
                "cost",
                link.reading()
                        .flatMap(Survey.LinkReading::cost)
                        .map(Cost::value)
                        .orElse(null));
        if (link.reading().isPresent()) {
            ReadingFormats.writeMembers(json, link.reading().get());
        }
    }
}
