/**
 * Checks that uplinks carry traffic, so that a gateway offers only routes that work.
 *
 * <p>{@link org.starmesh.daemon.uplink.UplinkChecks} keeps one {@link org.starmesh.daemon.uplink.UplinkCheck} for each
 * next hop of the routes that a rule with {@code check} matches, and tells {@link
 * org.starmesh.daemon.netstate.Exports} which to withhold. {@link org.starmesh.daemon.uplink.UplinkHealth} decides when to
 * probe and what the answers mean, and {@link org.starmesh.daemon.uplink.UplinkProber} sends the probes. A node without
 * such a rule has no socket and no timer here.
 */
@NullMarked
package org.starmesh.daemon.uplink;

import org.jspecify.annotations.NullMarked;
