package org.starmesh.core;

import java.util.List;

/**
 * A route and the path behind it.
 *
 * @param path this router, the next hop, then the next hop's reported path to the router that announces the prefix
 */
public record RouteStatus(Route route, Cost cost, List<RouterId> path) {}
