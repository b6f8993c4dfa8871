/**
 * Keeps the kernel's forwarding table (the FIB) and neighbor entries as the router wants them.
 *
 * <p>A reconciler holds two tables: the routes that are <i>wanted</i> and those that are <i>installed</i>. At the end
 * of each turn it sends the difference as one netlink batch. It reads the kernel's table again, and repairs it, only
 * after a failure, a lost event, or an event that concerns its routes.
 *
 * <p>Besides the router's routes, those of each <i>layer</i> are wanted. One layer holds the <i>supporting</i> routes,
 * which back announced prefixes and make the kernel prefer the right route.
 *
 * <p>A route is <i>ours</i> if it has the configured table and protocol number. No other route is ever changed. A
 * prefix is <i>contested</i> if a foreign route to it has our metric. The kernel's replace operation could hit that
 * route, so ours is deleted and added instead.
 *
 * <p>Routes of ours that exist at the start are <i>inherited</i> from an earlier run. They keep forwarding until the
 * router has set its own, or until a grace period ends if no router can start.
 */
@NullMarked
package org.starmesh.daemon.fib;

import org.jspecify.annotations.NullMarked;
