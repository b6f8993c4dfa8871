/**
 * Asks a wireless driver about its stations, through nl80211, a family of generic netlink.
 *
 * <p>A <em>station</em> is another radio, as this one's MAC layer knows it. Its counters and bit rate show how a link
 * is doing, and its events tell of a dead link sooner than hellos can. Drivers differ widely, so every figure is
 * optional.
 *
 * <p>A request may wait for the radio's firmware, for over a minute if that is stuck. A second request would then wait
 * while holding the kernel's RTNL lock, and that stops every change of a route on the machine. So the work is divided:
 *
 * <ul>
 *   <li>{@link org.starmesh.kernel.wifi.StationSocket} reads counters. It may block, and belongs on a thread that can
 *       afford to. It holds one lock, shared by the whole process, during each request.
 *   <li>{@link org.starmesh.kernel.wifi.WifiDevice} recognizes a radio and reads its events. Reading events never
 *       blocks. Its query of the mesh configuration gives up if it cannot soon get that lock.
 *   <li>{@link org.starmesh.kernel.wifi.RadioUse} tells what a radio is set to do. It may block, under the same lock.
 * </ul>
 */
@NullMarked
package org.starmesh.kernel.wifi;

import org.jspecify.annotations.NullMarked;
