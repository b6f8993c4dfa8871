package org.starmesh.plan;

import java.util.ArrayList;
import java.util.List;

/** Suggests links to the nodes that are cut off already, the largest island first. */
public final class IslandLinks {
    private IslandLinks() {}

    /** An island is joined to any part with a gateway or, on a map without gateways, to the largest part. */
    public static List<NewLink> suggest(WeakPoints present, Reach reach, int most) {
        List<Piece> islands = new ArrayList<>();
        List<Piece> served = new ArrayList<>();
        for (Piece part : present.parts) {
            (served.isEmpty() || part.hasGateway() ? served : islands).add(part);
        }
        List<BestPair> pairs = new ArrayList<>();
        islands.forEach(_island -> pairs.add(new BestPair(reach)));
        List<NewLink> links = new ArrayList<>();
        while (links.size() < most) {
            int chosen = -1;
            for (int i = 0; i < islands.size(); i++) {
                for (Piece part : served) {
                    offerAll(pairs.get(i), islands.get(i), part, present.nodeAt);
                }
                chosen = pairs.get(i).gain > (chosen < 0 ? 0 : pairs.get(chosen).gain) ? i : chosen;
            }
            if (chosen < 0) {
                break;
            }
            BestPair pair = pairs.remove(chosen);
            links.add(new NewLink(pair.a, pair.b, reach.metres(pair.a, pair.b), (int) pair.gain, 0, 0));
            // The other islands remember their best pairs, so only the newly served nodes need to be offered.
            served = List.of(islands.remove(chosen));
        }
        return links;
    }

    private static void offerAll(BestPair best, Piece island, Piece served, int[] nodeAt) {
        for (int from = island.start(); from < island.end(); from++) {
            for (int to = served.start(); to < served.end(); to++) {
                best.offer(nodeAt[from], nodeAt[to], island.size());
            }
        }
    }
}
