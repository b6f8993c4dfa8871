/**
 * Turns what the kernel knows of a link into events for the router. It judges nothing: the router decides when a link
 * is suspect or down.
 *
 * <p>Each interface has up to three sensors, and works with any of them missing:
 *
 * <ul>
 * <li>A <i>prober</i> asks a peer's kernel for an answer: by ARP or neighbor discovery on an Ethernet, and by ICMP echo
 *     elsewhere.
 * <li>The <i>sampler</i> reports that data flows to or from a peer. It reads a <i>tap</i>, a packet socket whose filter
 *     drops nearly all frames in the kernel.
 * <li>The <i>radio</i> reports alarms and each peer's counters through nl80211, which calls a peer a <i>station</i>.
 *     Counters are read on another thread, since firmware can block.
 * </ul>
 *
 * <p>The prober also learns each peer's MAC address from its control frames, and <i>seeds</i> the kernel's neighbor
 * table with it. The first unicast to a peer then does not depend on a broadcast ARP request, which a radio often
 * loses.
 */
@NullMarked
package org.starmesh.daemon.sensing;

import org.jspecify.annotations.NullMarked;
