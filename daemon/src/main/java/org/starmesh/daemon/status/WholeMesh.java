package org.starmesh.daemon.status;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Cost;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Topology;

/**
 * A survey, joined with what the router that asked knew anyway: prefixes, names and its own source tree.
 *
 * @param snapshot taken when the survey ended, with the topology
 */
public record WholeMesh(Survey survey, Snapshot snapshot) {
    /** A router that is gone, and what its last neighbors saw of it. */
    public record Gone(RouterId router, List<Sighting> sightings) {
        /** How long ago anyone last heard it. */
        public long silentSeconds() {
            return sightings.get(0).departure().silentSeconds();
        }
    }

    public record Sighting(RouterId neighbor, Survey.Departure departure) {}

    public Directory names() {
        return snapshot.names();
    }

    public Map<RouterId, Survey.Answer> answers() {
        return survey.answers().stream().collect(Collectors.toMap(Survey.Answer::router, answer -> answer));
    }

    /** The routers that answered or should have, with what they announce, and the live and the presumed links. */
    public Topology topology() {
        Map<RouterId, List<Prefix>> prefixes = new TreeMap<>();
        survey.silent().forEach(router -> prefixes.put(router, List.of()));
        survey.answers()
                .forEach(answer -> prefixes.put(
                        answer.router(),
                        answer.address().map(Prefix::host).stream().toList()));
        for (Topology.Node known : snapshot.topology().nodes()) {
            if (!known.prefixes().isEmpty()) {
                prefixes.replace(known.id(), known.prefixes());
            }
        }
        Set<List<RouterId>> tree = sourceTree();
        Stream<Topology.Edge> live = survey.liveLinks().stream()
                .map(each -> new Topology.Edge(
                        each.from(),
                        each.link().neighbor(),
                        costOf(each.link()),
                        tree.contains(List.of(each.from(), each.link().neighbor()))));
        return new Topology(
                prefixes.entrySet().stream()
                        .map(each -> new Topology.Node(each.getKey(), each.getValue()))
                        .toList(),
                Stream.concat(live, presumedLinks().stream()).toList());
    }

    public static Cost costOf(Survey.LinkReading live) {
        return live.cost().orElse(Cost.LINK_LIMIT);
    }

    /** Each link as its two ends. */
    private Set<List<RouterId>> sourceTree() {
        return snapshot.topology().edges().stream()
                .filter(Topology.Edge::inSourceTree)
                .map(edge -> List.of(edge.from(), edge.to()))
                .collect(Collectors.toSet());
    }

    /**
     * The links of this router's source tree of which neither end gave an account. Nobody has checked them, but without
     * them the routers beyond would seem to float free.
     */
    public List<Topology.Edge> presumedLinks() {
        Set<RouterId> untold = new HashSet<>(survey.silent());
        survey.answers().stream().filter(Survey.Answer::declines).forEach(answer -> untold.add(answer.router()));
        gone().forEach(each -> untold.remove(each.router()));
        Set<RouterId> heard = heard();
        List<Topology.Edge> candidates = snapshot.topology().edges().stream()
                .filter(edge -> edge.inSourceTree() && untold.contains(edge.from()) && untold.contains(edge.to()))
                .toList();
        Map<RouterId, List<Topology.Edge>> byHead =
                candidates.stream().collect(Collectors.groupingBy(Topology.Edge::from));
        // Only links that hang from a router which somebody heard count. The rest of the tree may have been cut off.
        List<RouterId> reached = new ArrayList<>(heard);
        List<Topology.Edge> presumed = new ArrayList<>();
        for (int next = 0; next < reached.size(); next++) {
            for (Topology.Edge edge : byHead.getOrDefault(reached.get(next), List.of())) {
                presumed.add(edge);
                if (heard.add(edge.to())) {
                    reached.add(edge.to());
                }
            }
        }
        return presumed;
    }

    /** The routers that answered, or that one of those heard during the survey. */
    public Set<RouterId> heard() {
        Set<RouterId> heard = new TreeSet<>();
        for (Survey.Answer answer : survey.answers()) {
            heard.add(answer.router());
            answer.links().stream()
                    .filter(link -> link.state().isRoutedOver())
                    .forEach(link -> heard.add(link.neighbor()));
        }
        return heard;
    }

    /** The most recently heard first, and likewise each one's sightings. */
    public List<Gone> gone() {
        Set<RouterId> present = heard();
        Set<RouterId> silent = Set.copyOf(survey.silent());
        Map<RouterId, List<Sighting>> byRouter = new TreeMap<>();
        for (Survey.Answer answer : survey.answers()) {
            for (Survey.Departure departure : answer.departures()) {
                byRouter.computeIfAbsent(departure.link().neighbor(), _router -> new ArrayList<>())
                        .add(new Sighting(answer.router(), departure));
            }
        }
        // A router that still has a route, and whose links were all given up earlier, lives on behind a silent one.
        byRouter.entrySet()
                .removeIf(each -> present.contains(each.getKey())
                        || (silent.contains(each.getKey())
                                && each.getValue().stream()
                                        .allMatch(seen ->
                                                seen.departure().reason().isPresent())));
        byRouter.values()
                .forEach(seen -> seen.sort(
                        Comparator.comparingLong(each -> each.departure().silentSeconds())));
        return byRouter.entrySet().stream()
                .map(each -> new Gone(each.getKey(), List.copyOf(each.getValue())))
                .sorted(Comparator.comparingLong(Gone::silentSeconds))
                .toList();
    }

    /**
     * The links that are blocked, or work only towards the router that tells of them. That includes a link which this
     * end holds to be up, although the far end no longer hears it.
     */
    public List<Survey.DirectedReading> unusedLinks() {
        Set<Survey.DirectedReading> live = Set.copyOf(survey.liveLinks());
        return survey.answers().stream()
                .flatMap(answer ->
                        answer.links().stream().map(link -> new Survey.DirectedReading(answer.router(), link)))
                .filter(each -> !live.contains(each) && each.link().state() != NeighborStatus.State.STANDBY)
                .toList();
    }
}
