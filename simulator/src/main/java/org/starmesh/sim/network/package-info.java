/**
 * Nodes, their kernels and the links between them, in virtual time. This is the simulator's counterpart of the daemon.
 *
 * <p>All that happens is a task of the one {@link org.starmesh.sim.network.Scheduler}. An event for a router waits in
 * its node's inbox until the node's next <b>turn</b>, which is at a whole millisecond. In a turn the router handles
 * its inbox and is polled, and then {@code NodeActions} performs what it asks for. Routers take no time to compute.
 * Nodes whose turns coincide may be polled in parallel, so a poll must touch nothing outside its node.
 *
 * <p>Control datagrams and probes go straight to {@code MacLayer}. Data packets go through {@code DataPlane}, which
 * forwards them hop by hop by each node's {@code KernelTable}, and involves a router only where the daemon would.
 *
 * <p>A <b>link</b> joins two interfaces, and is a pair of {@link org.starmesh.sim.network.DirectedLink}s. A direction
 * is <b>live</b> while its delivery is above 0. A link is never removed, so its counters outlast an outage. A node is
 * off, on without a router, or running; its kernel forwards and answers probes whenever it is on.
 *
 * <p>The package's user supplies the rest through four interfaces: the {@code Router} of each node, the node's {@link
 * org.starmesh.sim.network.Addressing}, the {@link org.starmesh.sim.network.Medium}, and a {@link
 * org.starmesh.sim.network.TrafficObserver}.
 */
@NullMarked
package org.starmesh.sim.network;

import org.jspecify.annotations.NullMarked;
