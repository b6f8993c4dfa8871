/**
 * What the on-demand modes share: finding a route when a packet needs one, and removing it when packets stop.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A {@code SearchTarget} is an address and a least prefix length. A prefix <b>answers</b> it if it holds the
 *       address and is long enough.
 *   <li>A <b>search</b> is the queue of packets for one address, and the series of <b>attempts</b> to find their route.
 *       The mode's {@code RouteDiscovery.Seeker} makes each attempt.
 *   <li>A prefix is <b>active</b> while packets use it. The host <b>watches</b> a route by reporting its next packet.
 * </ul>
 *
 * <h2>States of a prefix</h2>
 *
 * <ol>
 *   <li>Sought: {@code RouteDiscovery} queues its packets, and releases them when a route appears or rejects them when
 *       they expire.
 *   <li>Active: {@code ActiveRoutes} selects its route, and {@code WantedRoutes} hands that to the host.
 *   <li>Watched, a quarter of a lifetime after its last known use. A packet makes it active again.
 *   <li>Expired, after a whole lifetime of watching: its route is removed.
 * </ol>
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>A packet never overtakes queued packets to the same address.
 *   <li>Searches, queued bytes, remembered floods and the rate of failing searches are all bounded, so an address scan
 *       cannot exhaust the router or flood the mesh.
 *   <li>A route is installed together with all known more specific routes, whose packets it would otherwise take.
 * </ul>
 */
@NullMarked
package org.starmesh.core.demand;

import org.jspecify.annotations.NullMarked;
