/**
 * Gives Java what a routing daemon needs from Linux and the JDK lacks. It calls the C library through JNA, has no
 * native code of its own, and knows nothing of routing protocols.
 *
 * <p>This package holds the values that all others share. Each of those uses only the ones above it in this list:
 *
 * <ul>
 *   <li>{@code packet}: frames and packet filters, as bytes
 *   <li>{@code sys}: system calls and file descriptors
 *   <li>{@code netlink}: requests to the kernel, and its notifications
 *   <li>{@code route}: interfaces, addresses, routes and neighbor entries
 *   <li>{@code firewall}: what the rules of nftables and iptables would do to a packet
 *   <li>{@code socket}: sending and receiving on one interface
 *   <li>{@code tunnel}: the far ends of WireGuard and VXLAN interfaces
 *   <li>{@code wifi}: what a radio knows of its stations
 * </ul>
 *
 * <p>The kernel calls a network interface a "link". Here it is an <em>interface</em> or a {@link
 * org.starmesh.kernel.NetDevice}, because a link joins two routers. Constants keep the kernel's names, so they can be
 * looked up in its headers. Unless its class says otherwise, an object must be used by only one thread at a time.
 */
@NullMarked
package org.starmesh.kernel;

import org.jspecify.annotations.NullMarked;
