/**
 * The system- and traffic-dependent adaptive routing algorithm (STARA), by Gupta and Kumar. A router shares the traffic
 * for a destination among several next hops, so that the paths in use have equal delay. See docs/protocols/stara.md.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A <b>destination</b> is one announcer of one prefix.
 *   <li>An <b>offer</b> is a router's distance to a destination, under the announcer's sequence number. A flooded
 *       <b>seek</b> makes the announcer issue a new number.
 *   <li>A <b>share</b> is the fraction of a destination's traffic that one next hop gets.
 *   <li>A <b>delay probe</b> is queued and forwarded like data, and its acknowledgement tells when it arrived.
 *   <li>A <b>beacon</b> is a nonce in every broadcast. Over a one-way link the <b>speaker</b> sends it, and the
 *       <b>listener</b> floods it back.
 * </ul>
 *
 * <p>Offers decide which neighbors may be next hops ({@code Destinations}). Delays decide how much each gets
 * ({@code DelayProber}, {@code TrafficShares}). {@code MultipathRoutes} turns the shares into weighted kernel routes.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>Within one sequence number a router's distance never rises, and every next hop has a lower distance, or an
 *       equal one and a lower id. So no choice of shares can make a loop.
 *   <li>A destination's shares are never negative, and add up to 1 while it has a next hop.
 *   <li>Only differences between the delays to one destination are used, so the clocks need not agree.
 * </ul>
 *
 * <h2>States of a destination</h2>
 *
 * <ul>
 *   <li>Reachable: it has a next hop, and is offered to the neighbors.
 *   <li>Withdrawn: no neighbor may be a next hop. A longer path needs a new sequence number, which the next packet's
 *       search asks for.
 *   <li>Forgotten, after three route lifetimes without traffic.
 * </ul>
 */
@NullMarked
package org.starmesh.core.stara;

import org.jspecify.annotations.NullMarked;
