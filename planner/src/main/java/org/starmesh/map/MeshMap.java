package org.starmesh.map;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.starmesh.core.Nameplate;

/**
 * What a file says of a mesh.
 *
 * @param gateways the nodes that lead out of the mesh
 * @param positions of the nodes that have one
 * @param lossWarnings what only matters to a reader who relies on the links' deliveries
 */
public record MeshMap(
        NodeDirectory nodes,
        Set<Integer> gateways,
        Map<Integer, Nameplate.Position> positions,
        List<MapLink> links,
        List<String> lossWarnings) {}
