/**
 * Describes meshes as immutable values. Nodes are numbered from 0, and a random layout depends only on its seed.
 *
 * <p>There are two kinds of description. A {@link org.starmesh.lab.layout.MeshLayout} lists the links, each direction
 * with its own loss. {@link org.starmesh.lab.layout.Places} gives only positions, and leaves it to the 802.11 model to
 * decide who hears whom. A <em>medium</em> is a channel: a node has one interface for each medium that it is on.
 */
@NullMarked
package org.starmesh.lab.layout;

import org.jspecify.annotations.NullMarked;
