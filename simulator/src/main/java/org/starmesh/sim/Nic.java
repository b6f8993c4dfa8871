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

        /** The sender, as the listener names it. */
        final Peer source;

        /** Null while the link is cut. */
        @Nullable
        Channel channel;

        long sentSampledAt = -Router.NEVER;
        long receivedSampledAt = -Router.NEVER;
        long framesSent;
        long framesFailed;

        Reach(Nic from, Nic to) {
            this.to = to;
            source = new Peer(to.spec.name(), from.node.address());
        }
    }

    final Node node;
    MeshInterface spec;
    final Map<Address, Reach> reaches = new LinkedHashMap<>();

    Nic(Node node, MeshInterface spec) {
        this.node = node;
        this.spec = spec;
    }

    Reach reach(Nic listener) {
        return reaches.computeIfAbsent(listener.node.address(), _address -> new Reach(this, listener));
    }
}
