/**
 * The kernel's network state, and what follows from that and the configuration.
 *
 * <p>{@code NetStateWatch} keeps a {@code NetState}, a copy of the kernel's interfaces, addresses and foreign routes.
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
package org.starmesh.daemon.netstate;

import org.jspecify.annotations.NullMarked;
