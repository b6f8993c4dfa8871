/**
 * Sends and receives packets on one interface, without relying on the routing table.
 *
 * <p>A routing daemon must reach a neighbor before there is a route to it, and even while a route to its address leads
 * through another node. So the IP sockets here are bound to their interface, name their source address in each send,
 * and bypass gateways with MSG_DONTROUTE. They send with a TTL of 255 and can report the TTL of what arrives, which
 * lets the receiver reject anything that a router has forwarded (RFC 5082).
 *
 * <ul>
 *   <li>{@link org.starmesh.kernel.socket.UdpSocket} carries control datagrams, at a priority that overtakes queued
 *       data.
 *   <li>{@link org.starmesh.kernel.socket.BulkSocket} carries encapsulated data at ordinary priority.
 *   <li>{@link org.starmesh.kernel.socket.EchoSocket} pings a neighbor's kernel.
 *   <li>{@link org.starmesh.kernel.socket.UplinkSocket} is the exception: it pings distant hosts through a gateway.
 *   <li>{@link org.starmesh.kernel.socket.PacketTap} copies the frames that pass a filter, and sends urgent frames.
 *   <li>{@link org.starmesh.kernel.socket.FrameSocket} hands an IP packet, unchanged, to a chosen neighbor.
 *   <li>{@link org.starmesh.kernel.socket.TunDevice} is an interface whose packets this process reads and writes.
 * </ul>
 *
 * <p>None of them blocks. A reader waits until {@code descriptor()} is readable, and then receives until it gets
 * nothing. Sending leaves the position of the caller's buffer where it was.
 *
 * <p>Two kinds of group must not be confused. A <em>packet train</em> is sent back to back to measure a link's speed. A
 * <em>batch</em> is data that crosses the kernel in one piece, to save system calls.
 */
@NullMarked
package org.starmesh.kernel.socket;

import org.jspecify.annotations.NullMarked;
