package org.starmesh.core.link;

import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;

/**
 * A neighboring router, through the best of the links to it that are up.
 *
 * @param session changes when the neighbor restarts
 * @param roomBytes the most content that one message to it may hold
 */
public record Adjacency(RouterId router, int session, Peer peer, Cost cost, int roomBytes) {}
