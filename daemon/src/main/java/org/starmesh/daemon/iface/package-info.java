/**
 * The mesh interfaces and their control sockets.
 *
 * <p>An interface is <i>waited for</i> until it is running and has a source address, and is then <i>joined</i>: it has
 * sockets and link sensors, and the router knows it. If its device or its source address changes, it is left and joined
 * again, because neighbors know this node by that address.
 *
 * <p>A datagram reaches the router only if it has the TTL 255 and a plausible source, which shows that it was sent on
 * the link itself.
 */
@NullMarked
package org.starmesh.daemon.iface;

import org.jspecify.annotations.NullMarked;
