package org.starmesh.core;

import java.util.List;

/**
 * A route and the path behind it.
 *
 * @param path from this router, through the next hop, to the router that announces the prefix, as far as it is known
 * here: under LORA a router further on may have taken a detour in silence
 */
public record RouteStatus(Route route, Cost cost, List<RouterId> path) {}
