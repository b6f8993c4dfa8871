/**
 * The dynamic source tree protocol (DST): the tables of {@link org.starmesh.core.distance}, filled on demand. See
 * docs/protocols/dst.md.
 *
 * <p>A packet without a route causes a <b>zero-hop query</b> to the neighbors, and then a flooded <b>query</b>. A
 * router that has a route broadcasts a <b>reply</b>, and each router that passed the query on repeats the reply once it
 * has a route itself. Both messages travel with the sender's table, so one flood teaches many routes.
 *
 * <h2>States of a destination</h2>
 *
 * <ul>
 *   <li>Unknown: it is left out of the routing table, whatever the neighbors report.
 *   <li>Known, for a route lifetime after a query or a reply has named it: it is in the routing table, and in the next
 *       report.
 *   <li>In use: one of its prefixes is active and has a kernel route. It stays known for as long as that lasts.
 * </ul>
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>Neither learning nor forgetting a destination causes an update, so an idle mesh is silent.
 *   <li>Queries have no numbers. A router passes on at most one query for a target within the receive timeout, unless
 *       it finds a route meanwhile.
 * </ul>
 */
@NullMarked
package org.starmesh.core.dst;

import org.jspecify.annotations.NullMarked;
