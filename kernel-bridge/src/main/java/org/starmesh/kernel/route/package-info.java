/**
 * Reads and changes the kernel's interfaces, addresses, routes and neighbor entries. See rtnetlink(7).
 *
 * <p>{@link org.starmesh.kernel.route.RouteNetlink} asks and changes, and {@link
 * org.starmesh.kernel.route.KernelEvents} reports what others change. Nothing is cached here. To keep a copy of the
 * kernel's state, open the events first, then read the tables, and then apply the events. The events alone are not
 * enough in three cases:
 *
 * <ul>
 *   <li>After an {@link org.starmesh.kernel.route.KernelEvent.Overflow}, everything must be read again.
 *   <li>When an interface goes down, the kernel removes its IPv4 routes without an event.
 *   <li>A route that is replaced has no event of its own. Only the new route has one.
 * </ul>
 *
 * <p>The kernel identifies a route by its <em>key</em>: table, prefix and metric. Its <em>protocol</em> is a number
 * that marks who made it. Deleting spares a route of another protocol, but replacing does not, so a caller must know
 * that a key is its own before it replaces the route.
 *
 * <p>A <em>neighbor entry</em> maps an IP address to a MAC address, in the table of ARP or of IPv6 neighbor discovery.
 * It can be written in three strengths. <em>Seeding</em> only fills a gap. <em>Correcting</em> also overrides what the
 * kernel has learned. <em>Pinning</em> makes a permanent entry, for a neighbor whose answers cannot reach us.
 */
@NullMarked
package org.starmesh.kernel.route;

import org.jspecify.annotations.NullMarked;
