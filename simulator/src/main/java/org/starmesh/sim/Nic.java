package org.starmesh.sim;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;

/** A node's interface, and the channels from it to the interfaces that hear it. */
final class Nic {
    /** The way to one listener, with what the two kernels keep for it. */
    static final class Reach {
        final Nic to;

        private final Nic from;

        /** Null while the link is cut. */
        @Nullable
        Channel channel;

        /** Null if the rate has no limit. */
        @Nullable
        Bottleneck queue;

        long sentSampledAt = -Router.NEVER;
        long receivedSampledAt = -Router.NEVER;
        long framesSent;
        long framesFailed;

        Reach(Nic from, Nic to) {
            this.to = to;
            this.from = from;
        }

        /** The sender, as the listener names it in one family. */
        Peer source(boolean ipv4) {
            return new Peer(to.spec.name(), ipv4 ? from.node.address() : from.node.linkLocal());
        }

        /** The family that the two routers speak. */
        boolean isIpv4() {
            return from.spec.ipv4().isPresent() && to.spec.ipv4().isPresent();
        }
    }

    final Node node;
    MeshInterface spec;
    final Map<Node, Reach> reaches = new LinkedHashMap<>();

    Nic(Node node, MeshInterface spec) {
        this.node = node;
        this.spec = spec;
    }

    /** The channels to whoever has the address, in either family. Clones share one; the first is taken. */
    @Nullable
    Reach reach(Address address) {
        for (Reach reach : reaches.values()) {
            if (address.equals(address.isIpv4() ? reach.to.node.address() : reach.to.node.linkLocal())) {
                return reach;
            }
        }
        return null;
    }

    Reach reach(Nic listener) {
        return reaches.computeIfAbsent(listener.node, _node -> new Reach(this, listener));
    }
}
