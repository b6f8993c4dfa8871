/**
 * The way of data packets through the daemon, in the modes that find routes on demand.
 *
 * <p>A <i>mesh prefix</i> is a range of addresses in which routes are discovered. Each has a <i>catch-all route</i> to
 * a TUN device, with a worse metric than real routes. A packet that has no real route is therefore <i>caught</i> and
 * handed to the router, which holds it while it searches. The router then does one of these:
 *
 * <ul>
 * <li><i>releases</i> the packet to a next hop, and installs a route so that the kernel forwards the rest;
 * <li><i>encapsulates</i> it in a UDP datagram for a neighbor's data port, until the last router <i>delivers</i> it to
 *     its kernel;
 * <li><i>rejects</i> it, and the sender gets an ICMP error.
 * </ul>
 *
 * <p>The daemon does not see what the kernel forwards. To learn whether a route is still in use, the router has it
 * <i>watched</i>: a packet socket reports the route's next packet, and no further one.
 */
@NullMarked
package org.starmesh.daemon.ondemand;

import org.jspecify.annotations.NullMarked;
