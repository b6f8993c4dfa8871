package org.starmesh.plan;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Judges a map by taking away each node and each link in turn, and searching what is left. */
record BruteForce(int nodes, List<List<Integer>> links, Set<Integer> gateways) {
    record Harm(BitSet cutOff, BitSet splitOff) {}

    BruteForce with(int a, int b) {
        List<List<Integer>> more = new ArrayList<>(links);
        more.add(List.of(a, b));
        return new BruteForce(nodes, more, gateways);
    }

    /** By the node or by the ends of the link. Only the first {@code failing} links are taken away. */
    Map<List<Integer>, Harm> weakPoints(int failing) {
        Map<List<Integer>, Harm> harms = new HashMap<>();
        for (int node = 0; node < nodes; node++) {
            harms.put(List.of(node), harmOf(node, node, -1));
        }
        for (int link = 0; link < failing; link++) {
            harms.put(links.get(link), harmOf(links.get(link).get(0), -1, link));
        }
        harms.values()
                .removeIf(harm -> harm.cutOff().isEmpty() && harm.splitOff().isEmpty());
        return harms;
    }

    private Harm harmOf(int inPart, int lostNode, int lostLink) {
        BitSet part = reach(inPart, -1, -1);
        List<BitSet> pieces = new ArrayList<>(part.stream()
                .filter(node -> node != lostNode)
                .mapToObj(node -> reach(node, lostNode, lostLink))
                .distinct()
                .toList());
        pieces.stream()
                .filter(piece -> hasGateway(piece) || !hasGateway(part))
                .max(Comparator.comparingInt(BitSet::cardinality))
                .ifPresent(pieces::remove);
        Harm harm = new Harm(new BitSet(), new BitSet());
        pieces.forEach(piece -> (hasGateway(piece) ? harm.splitOff() : harm.cutOff()).or(piece));
        return harm;
    }

    boolean hasGateway(BitSet piece) {
        return gateways.stream().anyMatch(piece::get);
    }

    BitSet reach(int from, int lostNode, int lostLink) {
        BitSet reached = new BitSet();
        reached.set(from);
        for (int known = 0; known < reached.cardinality(); ) {
            known = reached.cardinality();
            for (int i = 0; i < links.size(); i++) {
                List<Integer> ends = links.get(i);
                if (i != lostLink
                        && !ends.contains(lostNode)
                        && (reached.get(ends.get(0)) || reached.get(ends.get(1)))) {
                    ends.forEach(reached::set);
                }
            }
        }
        return reached;
    }
}
