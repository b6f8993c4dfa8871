package org.starmesh.core;

import java.util.List;

/**
 * A router at a glance.
 *
 * @param duplicateId whether two live routers were lately seen to share an id, this one's or a neighbor's
 */
public record RouterStatus(
        RouterId id,
        List<Prefix> announced,
        List<NeighborStatus> neighbors,
        int routes,
        boolean duplicateId,
        List<Mismatch> mismatches,
        Counters counters) {}
