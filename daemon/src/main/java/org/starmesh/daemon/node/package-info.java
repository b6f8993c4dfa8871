/**
 * Joins the router to the kernel. One thread, the routing loop, owns everything here.
 *
 * <p>A node is a list of <i>parts</i> ({@link org.starmesh.daemon.base.Part}) that share one clock and one queue of
 * events. Data flows one way. Parts add events to the queue, {@code RouterLifecycle} hands them to the router, and
 * {@code Dispatcher} turns the router's actions into calls on the parts. No part calls the router, so none is
 * re-entered.
 *
 * <p>Each <i>turn</i> of the loop does this:
 *
 * <ol>
 * <li>Read the descriptors that are ready, and deliver their events.
 * <li>Let each part do what is due: follow the network state, check sysctls, run the link sensors, read data packets,
 *     poll the router, and write neighbor entries and routes to the kernel.
 * <li>Sleep until the earliest time that a part asks for, or until there is input.
 * </ol>
 *
 * <p>There is no router until the node has an id, which usually needs an address. If that address goes away, the router
 * may be stopped and another started with a new id. A node ends in one of two ways: <i>withdrawn</i>, it says goodbye
 * and removes its routes and sysctls; <i>suspended</i>, it leaves them for the next run to adopt.
 */
@NullMarked
package org.starmesh.daemon.node;

import org.jspecify.annotations.NullMarked;
