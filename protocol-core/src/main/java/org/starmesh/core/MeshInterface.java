package org.starmesh.core;

import java.util.Optional;

/**
 * An interface on which the router speaks.
 *
 * @param kernelProbes whether the host carries out {@link Action.Probe} here
 * @param fixedCost the cost of every link on it, in place of the measured one
 */
public record MeshInterface(String name, LinkType type, int mtu, boolean kernelProbes, Optional<Cost> fixedCost) {
    public MeshInterface {
        if (fixedCost
                .filter(cost -> cost.value() < 1 || cost.value() > Cost.LINK_LIMIT.value())
                .isPresent()) {
            throw new IllegalArgumentException("the cost of " + name + " must be from 1 to " + Cost.LINK_LIMIT);
        }
    }

    public MeshInterface(String name, LinkType type, int mtu, boolean kernelProbes) {
        this(name, type, mtu, kernelProbes, Optional.empty());
    }
}
