/**
 * Joins nodes into a mesh that behaves like a radio network, and runs a daemon on each.
 *
 * <p>The <em>air</em> is whatever carries the frames. In {@link org.starmesh.lab.mesh.BridgeAir}, all nodes on a medium
 * hang on one Linux bridge, and an nftables filter passes a frame only to the nodes that the layout puts in range of
 * its sender. As on a radio, a node reaches all its neighbors through one interface, and a link that is cut falls
 * silent without any loss of carrier. Unlike a radio, the bridge has no collisions and no limit on its rate.
 *
 * <p>The air also counts <em>control traffic</em>: every frame that is not the lab's data, ARP and neighbor discovery
 * included. A frame counts once, however many nodes hear it.
 */
@NullMarked
package org.starmesh.lab.mesh;

import org.jspecify.annotations.NullMarked;
