package org.starmesh.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * Suggests the links that take most harm out of the weak points, one after another.
 *
 * <p>When a weak point is lost, a new link joins the pieces in which its ends lie, so its gain is a sum over the weak
 * points. Pieces are runs in the order of the search. As one end of the link moves along that order, it rarely changes
 * its piece, and the gains for all other ends are kept as differences between neighbors in the order. Each pair of
 * nodes is thus judged exactly, in constant time.
 */
public final class BackupLinks {
    /** A gain counts the nodes no longer cut off in this unit, so that they outweigh those that are only split off. */
    private static final long CUT_OFF_UNIT = 1L << 32;

    /** The moving end comes into a piece (sign 1) or leaves it (sign -1). */
    private record Move(WeakPoint point, Piece piece, int sign) {}

    private final WeakPoints weak;
    private final List<List<Move>> movesAt = new ArrayList<>();
    /** By place: the gain of a link from the moving end to that place, less the gain to the place before. */
    private final long[] steps;
    /** By place: the gain on its side of a link to a gateway in another part. */
    private final long[] gainOfAnExit;
    /** By place: where its part ends. */
    private final int[] partEnd;

    private final boolean[] hasGateway;

    private BackupLinks(WeakPoints weak) {
        this.weak = weak;
        int nodes = weak.graph.nodes();
        steps = new long[nodes + 1];
        gainOfAnExit = new long[nodes + 1];
        partEnd = new int[nodes];
        hasGateway = new boolean[nodes];
        for (int place = 0; place <= nodes; place++) {
            movesAt.add(new ArrayList<>());
        }
        for (Piece part : weak.parts) {
            Arrays.fill(partEnd, part.start(), part.end(), part.end());
            Arrays.fill(hasGateway, part.start(), part.end(), part.hasGateway());
        }
        for (WeakPoint point : weak.all) {
            planMoves(point);
            if (point.losesGateway()) {
                addGains(gainOfAnExit, point, piece -> piece.hasGateway() ? 0 : CUT_OFF_UNIT * piece.size());
            }
        }
        for (int place = 1; place < nodes; place++) {
            gainOfAnExit[place] += gainOfAnExit[place - 1];
        }
    }

    public static List<NewLink> suggest(WeakPoints present, Reach reach, int most) {
        PlanGraph graph = present.graph.copy();
        List<NewLink> links = new ArrayList<>();
        for (WeakPoints weak = present; links.size() < most && !weak.all.isEmpty(); weak = new WeakPoints(graph)) {
            BestPair best = new BackupLinks(weak).best(reach);
            if (best.gain == 0) {
                break;
            }
            links.add(new NewLink(
                    best.a,
                    best.b,
                    reach.metres(best.a, best.b),
                    0,
                    best.gain / CUT_OFF_UNIT,
                    best.gain % CUT_OFF_UNIT));
            graph.link(best.a, best.b);
        }
        return links;
    }

    /** A lost node lies before its branches in the order, and the rest fills the gaps between them all. */
    private void planMoves(WeakPoint point) {
        int next = point.part.start();
        if (point.isNode()) {
            int place = weak.placeOf[point.ends().get(0)];
            planStay(point, point.rest, next, place);
            next = place + 1;
        }
        for (Piece branch : point.branches) {
            planStay(point, point.rest, next, branch.start());
            planStay(point, branch, branch.start(), branch.end());
            next = branch.end();
        }
        planStay(point, point.rest, next, point.part.end());
    }

    private void planStay(WeakPoint point, Piece piece, int from, int until) {
        if (from < until) {
            movesAt.get(from).add(new Move(point, piece, 1));
            movesAt.get(until).add(new Move(point, piece, -1));
        }
    }

    private BestPair best(Reach reach) {
        BestPair best = new BestPair(reach);
        int[] nodeAt = weak.nodeAt;
        int[] lastNeighborOf = new int[nodeAt.length];
        Arrays.fill(lastNeighborOf, -1);
        for (int from = 0; from < nodeAt.length; from++) {
            for (Move move : movesAt.get(from)) {
                addGains(steps, move.point(), other -> move.sign() * gainOfJoining(move.point(), move.piece(), other));
            }
            for (int neighbor : weak.graph.neighborsOf(nodeAt[from])) {
                lastNeighborOf[neighbor] = from;
            }
            long gain = 0;
            for (int to = 0; to < partEnd[from]; to++) {
                gain += steps[to];
                if (to > from && gain >= best.gain && lastNeighborOf[nodeAt[to]] != from) {
                    best.offer(nodeAt[from], nodeAt[to], gain);
                }
            }
            for (int to = partEnd[from]; hasGateway[from] && to < nodeAt.length; to++) {
                if (hasGateway[to]) {
                    best.offer(nodeAt[from], nodeAt[to], gainOfAnExit[from] + gainOfAnExit[to]);
                }
            }
        }
        return best;
    }

    private static long gainOfJoining(WeakPoint point, Piece one, Piece other) {
        if (one.start() == other.start()) {
            return 0;
        }
        long staysMore = Math.max(0, one.size() + other.size() - point.staying);
        if (!point.part.hasGateway()) {
            return CUT_OFF_UNIT * staysMore + staysMore;
        } else if (one.hasGateway() != other.hasGateway()) {
            return CUT_OFF_UNIT * (one.hasGateway() ? other : one).size() + staysMore;
        }
        return one.hasGateway() ? staysMore : 0;
    }

    /** Adds each piece's gain to its places. A link to the lost node itself gains nothing. */
    private void addGains(long[] differences, WeakPoint point, ToLongFunction<Piece> gainOf) {
        long ofRest = gainOf.applyAsLong(point.rest);
        add(differences, point.part.start(), point.part.end(), ofRest);
        for (Piece branch : point.branches) {
            add(differences, branch.start(), branch.end(), gainOf.applyAsLong(branch) - ofRest);
        }
        if (point.isNode()) {
            int place = weak.placeOf[point.ends().get(0)];
            add(differences, place, place + 1, -ofRest);
        }
    }

    private static void add(long[] differences, int from, int until, long gain) {
        differences[from] += gain;
        differences[until] -= gain;
    }
}
