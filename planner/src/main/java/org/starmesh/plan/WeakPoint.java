package org.starmesh.plan;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** A node or a link, and the pieces that its loss leaves. Their nodes are listed only on demand. */
public final class WeakPoint {
    static final Comparator<WeakPoint> WORST_FIRST = Comparator.comparingInt((WeakPoint point) -> -point.cutOffCount)
            .thenComparingInt(point -> -point.splitOffCount)
            .thenComparingInt(point -> point.ends.get(0))
            .thenComparingInt(point -> point.ends.get(point.ends.size() - 1));

    final Piece part;
    /** The pieces that are subtrees of the search. */
    final List<Piece> branches;
    /** What else is left of the part, which may be nothing. */
    final Piece rest;
    /** The size of the piece that stays, or 0 if the part has lost its last gateway. */
    final int staying;

    private final List<Integer> ends;
    private final int[] nodeAt;
    private final Piece strongest;
    private int cutOffCount;
    private int splitOffCount;

    WeakPoint(List<Integer> ends, Piece part, List<Piece> branches, Piece rest, int[] nodeAt) {
        this.ends = ends;
        this.part = part;
        this.branches = branches;
        this.rest = rest;
        this.nodeAt = nodeAt;
        List<Piece> pieces = new ArrayList<>(branches);
        pieces.add(rest);
        strongest = Collections.min(pieces, Piece.STRONGEST_FIRST);
        staying = strongest.hasGateway() == part.hasGateway() ? strongest.size() : 0;
        for (Piece piece : pieces) {
            cutOffCount += isLost(piece, false) ? piece.size() : 0;
            splitOffCount += isLost(piece, true) ? piece.size() : 0;
        }
    }

    private boolean isLost(Piece piece, boolean withGateway) {
        return piece.hasGateway() == withGateway && (staying == 0 || !piece.equals(strongest));
    }

    /** The node, or the two ends of the link with the lower number first. */
    public List<Integer> ends() {
        return ends;
    }

    boolean isNode() {
        return ends.size() == 1;
    }

    /** Whether those who are cut off lose a gateway, and not just the rest of their part. */
    public boolean losesGateway() {
        return part.hasGateway() && cutOffCount > 0;
    }

    int cutOffCount() {
        return cutOffCount;
    }

    int splitOffCount() {
        return splitOffCount;
    }

    public BitSet cutOff() {
        return lostNodes(false);
    }

    public BitSet splitOff() {
        return lostNodes(true);
    }

    private BitSet lostNodes(boolean withGateway) {
        BitSet nodes = new BitSet();
        boolean restIsLost = isLost(rest, withGateway);
        if (restIsLost) {
            mark(nodes, part, true);
        }
        for (Piece branch : branches) {
            if (isLost(branch, withGateway) != restIsLost) {
                mark(nodes, branch, !restIsLost);
            }
        }
        if (isNode()) {
            nodes.clear(ends.get(0));
        }
        return nodes;
    }

    private void mark(BitSet nodes, Piece piece, boolean isLost) {
        for (int place = piece.start(); place < piece.end(); place++) {
            nodes.set(nodeAt[place], isLost);
        }
    }
}
