/**
 * Sends data between nodes, and records what arrives.
 *
 * <p>A <em>flow</em> is a steady stream of numbered UDP packets from one node to another. One thread holds the sockets
 * of both ends, each opened in its node's namespace, so sending and arrival are timed by the same clock. Every packet
 * leaves with the same TTL, so the receiver can count its hops. TCP transfers are left to iperf3.
 *
 * <p>All data uses the ports in {@link org.starmesh.lab.traffic.DataPorts}. That is how a mesh tells it from the
 * control traffic that it counts.
 */
@NullMarked
package org.starmesh.lab.traffic;

import org.jspecify.annotations.NullMarked;
