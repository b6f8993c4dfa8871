/**
 * What the kernel has, and what follows from that and the configuration.
 *
 * <p>{@code HostWatch} keeps a {@code HostView}, a copy of the kernel's interfaces, addresses and foreign routes.
 * Everything else here is a pure function of that view, worked out again whenever it changes:
 *
 * <ul>
 * <li>{@code Candidate}: the interfaces to route on, and what keeps each from being used.
 * <li>{@code Exports}: the prefixes to announce.
 * <li>{@code SourceAddresses}: the preferred source of each route.
 * <li>{@code UplinkGuard}: the learned prefixes that must not be installed.
 * </ul>
 */
@NullMarked
package org.starmesh.daemon.host;

import org.jspecify.annotations.NullMarked;
