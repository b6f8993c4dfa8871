/**
 * The kernel's network state, and what follows from that and the configuration.
 *
 * <p>{@code NetStateWatch} keeps a {@code NetState}, a copy of the kernel's interfaces, addresses and foreign routes.
 * Routes can be many, so {@code RouteTracker} updates their index, {@code ForeignRoutes}, event by event, and {@code
 * Exports} decides again only the prefixes that changed. The rest is small, and is worked out afresh from the view:
 *
 * <ul>
 * <li>{@code Candidate}: the interfaces to route on, and what keeps each from being used.
 * <li>{@code SourceAddresses}: the preferred source of each route.
 * <li>{@code UplinkGuard}: the learned prefixes that must not be installed. Its {@code SubnetSurvey} remembers which
 *     interfaces are uplinks.
 * </ul>
 */
@NullMarked
package org.starmesh.daemon.netstate;

import org.jspecify.annotations.NullMarked;
