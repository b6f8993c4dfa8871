/**
 * Neighborhood-aware source routing (NSR), by Spohn and Garcia-Luna-Aceves. See docs/protocols/nsr.md.
 *
 * <p>A router knows the links within two hops, from hellos, and those along the routes that it has asked for. The
 * source writes the route into each packet, the daemons forward it, and a relay repairs a broken route on the spot. No
 * route goes into the kernel.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A <b>neighborhood link state</b> ({@code Nls}) lists links of one router, its <b>head</b>. A {@code Stamp}
 *       orders the states of one head, and a lifetime expires them. A state is <b>cached</b> if another router has
 *       taken it from its graph.
 *   <li>A <b>neighbor id</b> is a router's one-byte name for a neighbor, which keeps source routes short.
 *   <li>The <b>announcer</b> of a prefix is the router that delivers its packets. The <b>reporter</b> is the router
 *       that sends a route error.
 *   <li>The paper's <b>Rule-2</b> repairs a route by rejoining it within two hops. <b>Rule-1</b> lets only a router on
 *       the source's own route do so without a route error.
 * </ul>
 *
 * <p>{@code Signalling} handles requests, replies and errors, all of which add link states to the
 * {@code TopologyDatabase}. {@code DataForwarder} handles data, and {@code LocalRepair} finds the next hop for both
 * data and replies.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>A packet lists the routers that it has visited, and is never forwarded by one of them again, so it cannot loop.
 *   <li>Data is accepted only from a neighbor, and delivered only for an address that this node announces.
 * </ul>
 *
 * <h2>States of another router's link</h2>
 *
 * <ul>
 *   <li>Working, from the state that lists it until its lifetime ends. The links of neighbors and of routes in use do
 *       not expire.
 *   <li>Failed, once a newer complete state or a route error omits it. It keeps its neighbor id until it expires, so
 *       that routes which name it can be repaired.
 * </ul>
 */
@NullMarked
package org.starmesh.core.nsr;

import org.jspecify.annotations.NullMarked;
