/**
 * Finds the weak points of a map, and the new links that would help most.
 *
 * <p>A <b>part</b> is a connected component of the links that work both ways. A <b>weak point</b> is a node or link
 * whose loss breaks its part into <b>pieces</b>, or takes away its last gateway. One piece <b>stays</b>: the largest
 * that has a gateway or, in a part that never had one, the largest. Each other piece is <b>split off</b> if it has a
 * gateway, and <b>cut off</b> if it has none. Of equal pieces, the one with the first node of the map stays.
 */
@NullMarked
package org.starmesh.plan;

import org.jspecify.annotations.NullMarked;
