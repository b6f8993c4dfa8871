package org.starmesh.core;

import java.util.List;

/**
 * A route and the path behind it.
 *
 * @param path the routers from this one, through the next hop, to the one that announces the prefix. This is our own
 *     view: under LORA a router further on may have taken a detour without reporting it. A path round a
 *     filter, or round a link without IPv6, omits the routers between the end of that detour and the announcer.
 */
public record RouteStatus(Route route, Cost cost, List<RouterId> path) {}
