package org.starmesh.daemon.report;

import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.starmesh.core.Cost;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteExplanation.Candidate;
import org.starmesh.core.RouteExplanation.Origin;
import org.starmesh.core.RouteExplanation.Outcome;
import org.starmesh.core.RouteExplanation.Verdict;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.RouteLookup;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Names;
import org.starmesh.text.Table;

/** Writes what {@code routes TARGET} found, as text or JSON. The snapshot must be of the same moment as the lookup. */
public record RouteReport(RouteLookup lookup, Snapshot snapshot) {
    /** Why no known prefix holds the target. The names are part of the JSON. */
    private enum Lack {
        UNROUTABLE("it is unspecified, loopback, link-local, multicast or broadcast, so the mesh never carries it"),
        NOT_ANNOUNCED("no reachable router announces it"),
        NOT_FOUND("this mode searches only when a packet needs a route, and no search has found one lately"),
        OUTSIDE_MESH("it is outside every mesh prefix, so this mode never searches for it");

        private final String words;

        Lack(String words) {
            this.words = words;
        }
    }

    private Lack lack() {
        if (!lookup.target().isRoutable()) {
            return Lack.UNROUTABLE;
        } else if (!snapshot.mode().isOnDemand()) {
            return Lack.NOT_ANNOUNCED;
        }
        return lookup.meshPrefix().isPresent() ? Lack.NOT_FOUND : Lack.OUTSIDE_MESH;
    }

    /** The match that takes the packets, or else the longest that would have. */
    private Optional<RouteExplanation> decisive() {
        return lookup.taken()
                .or(() -> lookup.matches().stream()
                        .filter(each -> !each.prefix().isSourceSpecific())
                        .findFirst());
    }

    /** The links to the neighbors that the mode was never offered. */
    private List<NeighborStatus> unusableLinks(RouteExplanation match) {
        Set<RouterId> judged = match.neighbors().stream().map(Candidate::router).collect(Collectors.toSet());
        return snapshot.neighbors().stream()
                .filter(link -> !judged.isEmpty()
                        && !judged.contains(link.router())
                        && !link.state().isRoutedOver())
                .toList();
    }

    private static List<Candidate> bestFirst(RouteExplanation match) {
        return match.neighbors().stream()
                .sorted(Comparator.comparing((Candidate each) ->
                                each.verdict() != Verdict.CHOSEN && each.verdict() != Verdict.PROVISIONAL)
                        .thenComparing(each -> each.distance().map(Cost::value).orElse(Integer.MAX_VALUE))
                        .thenComparing(Candidate::router))
                .toList();
    }

    public String text() {
        Prefix target = lookup.target();
        StringWriter out = new StringWriter();
        out.append(
                        target.length() == target.address().bitLength()
                                ? target.address().toString()
                                : target.toString())
                .append(lookup.router()
                        .map(id -> " of " + snapshot.names().describe(id))
                        .orElse(""))
                .append(lookup.taken()
                        .map(match -> " matches " + match.prefix())
                        .orElseGet(() -> " has no route: "
                                + decisive()
                                        .map(match -> words(match.outcome()))
                                        .orElse(lack().words)))
                .append('\n');
        for (RouteExplanation match : lookup.matches()) {
            write(match, out);
        }
        return out.toString();
    }

    private void write(RouteExplanation match, StringWriter out) {
        Directory names = snapshot.names();
        List<List<?>> facts =
                new ArrayList<>(List.of(List.of("Prefix", match.prefix() + ": " + words(match.outcome()))));
        match.route()
                .ifPresent(route -> facts.addAll(List.of(
                        List.of("Next hop", TextFormat.nextHops(route.route())),
                        List.of("Cost", route.cost()),
                        List.of(
                                "Path",
                                route.path().stream().map(names::describe).collect(Collectors.joining(" > "))))));
        out.append('\n').append(Table.text(List.of(), facts, row -> row));
        out.append('\n')
                .append(Table.text(
                        List.of("ANNOUNCER", "ADDS", "DISTANCE", "WHY"),
                        match.announcers(),
                        each -> List.of(
                                names.describe(each.router()),
                                each.announcedCost(),
                                shown(each.distance()),
                                words(each))));
        List<List<?>> rows = new ArrayList<>();
        bestFirst(match)
                .forEach(each -> rows.add(List.of(
                        names.describe(each.router()),
                        each.peer().interfaceName(),
                        each.linkCost(),
                        shown(each.distance()),
                        words(each))));
        unusableLinks(match)
                .forEach(link -> rows.add(List.of(
                        names.describe(link.router()),
                        link.peer().interfaceName(),
                        TextFormat.ABSENT,
                        TextFormat.ABSENT,
                        "the link's state is " + Names.of(link.state()).replace('_', ' '))));
        if (!rows.isEmpty()) {
            out.append('\n')
                    .append(Table.text(List.of("NEIGHBOR", "INTERFACE", "LINK", "DISTANCE", "WHY"), rows, row -> row));
        }
    }

    private static String shown(Optional<Cost> cost) {
        return cost.map(Cost::toString).orElse(TextFormat.ABSENT);
    }

    private static String words(Outcome outcome) {
        return switch (outcome) {
            case ROUTED -> "routed";
            case IDLE -> "a path is known, and the next packet will take it";
            case LOCAL -> "this node announces it, so its packets stay here";
            case NEEDS_SEARCH -> "no path to an announcer is left, and the next packet starts a search";
            case UNREACHABLE -> "no neighbor's offer can be used";
            case FILTERED -> "this node's filter, [[announcers]] or uplink guard refuses it";
            case NO_IPV6 -> "the link to the next hop has no IPv6";
            case DECLINED -> "no neighbor that leads to it carries it";
        };
    }

    private static String words(Origin announcer) {
        return switch (announcer.verdict()) {
            case COSTLIER -> "farther";
            case TIE -> "as near, and lost the tie";
            case FILTERED -> "refused here";
            case NO_PATH -> "no usable path leads to it";
            default -> words(announcer.verdict());
        };
    }

    private static String words(Candidate neighbor) {
        return words(neighbor.verdict())
                + neighbor.loopRisk()
                        .map(risk -> risk.theirs().equals(risk.ours())
                                ? ": it reports " + risk.theirs() + " as this node does, and has the higher id"
                                : ": it reports " + risk.theirs() + ", and this node only " + risk.ours())
                        .orElse("");
    }

    private static String words(Verdict verdict) {
        return switch (verdict) {
            case CHOSEN -> "chosen";
            case PROVISIONAL -> "chosen for the moment: every neighbor could loop until this node's next report";
            case COSTLIER -> "costs more";
            case TIE -> "costs the same, and lost the tie";
            case HYSTERESIS -> "cheaper, but not by enough to leave the next hop in use";
            case NO_SHARE -> "usable, but gets no share of the traffic at present";
            case PENDING -> "better by news that this node is about to act on";
            case HOP_LIMIT -> "the cheapest path has too many hops, so the one with the fewest is taken";
            case COULD_LOOP -> "could loop";
            case LEADS_BACK -> "its path leads back through this node";
            case UNSOUND_PATH -> "its path is too long, or another neighbor on it reports otherwise";
            case OUTDATED -> "its offer is older than another's";
            case NO_PATH -> "no path is known through it";
            case NO_REPORT -> "it has not reported yet";
            case DECLINES -> "it declines to carry the prefix";
            case NO_IPV6 -> "the link has no IPv6";
            case FILTERED -> "it would deliver to an announcer that this node does not accept";
            case NOT_OFFERED -> "no neighbor's usable offer leads to it";
            case OUTSIDE_REGION -> "it is in no region";
        };
    }

    public String json() {
        return JsonWriter.line(json -> {
            json.text("target", lookup.target());
            json.text("router_id", lookup.router().orElse(null));
            json.text("name", lookup.router().flatMap(snapshot.names()::nameOf).orElse(null));
            json.text(
                    "outcome",
                    decisive().map(match -> Names.of(match.outcome())).orElse(Names.of(lack())));
            json.text("prefix", lookup.taken().map(RouteExplanation::prefix).orElse(null));
            json.objects("matches", lookup.matches(), match -> write(match, json));
        });
    }

    private void write(RouteExplanation match, JsonWriter json) throws IOException {
        Directory names = snapshot.names();
        if (match.route().isPresent()) {
            JsonMembers.route(json, match.route().get(), names);
        } else {
            JsonMembers.prefix(json, match.prefix());
        }
        json.text("outcome", Names.of(match.outcome()));
        json.objects("announcers", match.announcers(), each -> {
            JsonMembers.router(json, each.router(), names);
            json.number("announced_cost", each.announcedCost().value());
            json.number("distance", each.distance().map(Cost::value).orElse(null));
            json.text("verdict", Names.of(each.verdict()));
        });
        json.objects("neighbors", bestFirst(match), each -> {
            JsonMembers.router(json, each.router(), names);
            JsonMembers.peer(json, each.peer());
            json.number("link_cost", each.linkCost().value());
            json.number("distance", each.distance().map(Cost::value).orElse(null));
            json.text("verdict", Names.of(each.verdict()));
            if (each.loopRisk().isPresent()) {
                json.number("reported_distance", each.loopRisk().get().theirs().value());
                json.number(
                        "own_reported_distance", each.loopRisk().get().ours().value());
            }
        });
        json.objects("unusable_links", unusableLinks(match), link -> {
            JsonMembers.router(json, link.router(), names);
            JsonMembers.peer(json, link.peer());
            json.text("state", Names.of(link.state()));
        });
    }
}
