package org.starmesh.plan;

import java.util.Comparator;

/**
 * A connected set of nodes.
 *
 * @param start the place of its first node in the order of the search. A subtree of the search takes the next {@code
 *     size} places; the rest of a part has gaps where its other pieces lie.
 * @param firstNode the lowest number among its nodes
 */
record Piece(int start, int size, int gateways, int firstNode) {
    /** The piece that stays comes first. */
    static final Comparator<Piece> STRONGEST_FIRST = Comparator.comparing((Piece piece) -> !piece.hasGateway())
            .thenComparingInt(piece -> -piece.size)
            .thenComparingInt(Piece::firstNode);

    boolean hasGateway() {
        return gateways > 0;
    }

    int end() {
        return start + size;
    }
}
