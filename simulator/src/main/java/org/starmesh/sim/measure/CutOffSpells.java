package org.starmesh.sim.measure;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.starmesh.sim.measure.RunResult.Separation;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Timeline;

/**
 * Follows who is cut off by the outages, from when to when.
 *
 * <p>Each component that the mesh would have without any outage is judged by itself. Of the pieces into which it has
 * broken, one stays: the one with a gateway, or else with most nodes that were not cut off before.
 */
public final class CutOffSpells {
    private record Spell(Separation separation, List<Outage> causes, long fromMillis) {}

    private record Ended(Spell spell, long untilMillis) {}

    private final Timeline timeline;
    private final Set<Integer> gateways;
    private final Map<Integer, Spell> open = new TreeMap<>();
    private final Map<Ended, List<Integer>> ended = new LinkedHashMap<>();
    /** The components without outages, as they were at the last change of an outage. */
    private List<List<Integer>> intact = List.of();

    private Map<Integer, Separation> before = Map.of();

    public CutOffSpells(Timeline timeline, Set<Integer> gateways) {
        this.timeline = timeline;
        this.gateways = gateways;
    }

    /** Call this before the timeline passes a change of an outage. What movement has done until then is not its fault. */
    public void expectOutageChange() {
        intact = timeline.componentsWithoutOutages();
        before = separations();
    }

    /** If none of the outages begins now, a new spell is that of a node which has come back to a piece that is cut off. */
    public void outagesChanged(List<Outage> changing, long millis) {
        List<Outage> beginning = changing.stream()
                .filter(outage -> outage.fromMillis() == millis)
                .toList();
        List<Outage> causes = beginning.isEmpty() ? changing : beginning;
        intact = timeline.componentsWithoutOutages();
        Map<Integer, Separation> now = separations();
        endSpells(now, millis);
        now.forEach((node, separation) -> {
            if (separation != before.get(node)) {
                open.putIfAbsent(node, new Spell(separation, causes, millis));
            }
        });
    }

    public void nodesMoved(long millis) {
        if (!open.isEmpty()) {
            endSpells(separations(), millis);
        }
    }

    /** Ends the spells that have lasted to the end of the run, and returns all spells by their cause. */
    public Map<Outage, List<RunResult.CutOff>> finish() {
        endSpells(Map.of(), Outage.PERMANENT);
        Map<Outage, List<RunResult.CutOff>> byCause = new HashMap<>();
        ended.forEach((each, nodes) -> {
            Spell spell = each.spell();
            for (Outage cause : Set.copyOf(spell.causes())) {
                byCause.computeIfAbsent(cause, _cause -> new ArrayList<>())
                        .add(new RunResult.CutOff(spell.separation(), nodes, spell.fromMillis(), each.untilMillis()));
            }
        });
        return byCause;
    }

    private void endSpells(Map<Integer, Separation> now, long millis) {
        for (int node : List.copyOf(open.keySet())) {
            Spell spell = open.get(node);
            if (spell != null && spell.separation() != now.get(node)) {
                open.remove(node);
                ended.computeIfAbsent(new Ended(spell, millis), _ended -> new ArrayList<>())
                        .add(node);
            }
        }
    }

    private Map<Integer, Separation> separations() {
        Map<Integer, List<Integer>> pieceOf = new HashMap<>();
        timeline.graph().components().forEach(piece -> piece.forEach(node -> pieceOf.put(node, piece)));
        Map<Integer, Separation> separations = new HashMap<>();
        for (List<Integer> component : intact) {
            // A piece is known by its first node, which is its lowest.
            Map<Integer, List<Integer>> pieces = new TreeMap<>();
            for (int node : component) {
                List<Integer> piece = pieceOf.get(node);
                if (piece != null && !timeline.isOff(node)) {
                    pieces.put(piece.get(0), piece);
                }
            }
            judge(component, List.copyOf(pieces.values()), separations);
        }
        return separations;
    }

    private void judge(List<Integer> component, List<List<Integer>> pieces, Map<Integer, Separation> separations) {
        Set<Integer> members = new HashSet<>(component);
        boolean hadGateway = hasGateway(component);
        int staying = pieces.stream()
                .filter(piece -> !hadGateway || hasGateway(piece))
                .max(Comparator.comparingLong(this::countNotCutOff).thenComparingInt(List::size))
                .map(piece -> piece.get(0))
                .orElse(-1);
        for (List<Integer> piece : pieces) {
            if (piece.get(0) != staying) {
                Separation separation = hasGateway(piece)
                        ? Separation.SPLIT_OFF
                        : hadGateway ? Separation.FROM_GATEWAYS : Separation.FROM_THE_REST;
                piece.stream().filter(members::contains).forEach(node -> separations.put(node, separation));
            }
        }
    }

    private long countNotCutOff(List<Integer> piece) {
        return piece.stream().filter(node -> !open.containsKey(node)).count();
    }

    private boolean hasGateway(List<Integer> nodes) {
        return nodes.stream().anyMatch(gateways::contains);
    }
}
