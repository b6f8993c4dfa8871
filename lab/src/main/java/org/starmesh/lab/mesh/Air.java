package org.starmesh.lab.mesh;

import org.starmesh.lab.node.MeshNode;

/** Carries frames between the nodes of a mesh: either a filtered Linux bridge or ns-3's model of 802.11. */
public interface Air {
    /** Bytes are those of whole Ethernet frames, header included. */
    record Count(long frames, long bytes) {
        public Count since(Count earlier) {
            return new Count(frames - earlier.frames, bytes - earlier.bytes);
        }
    }

    /** Gives a node an interface on a medium. The interface is down and has no IP address. */
    void attach(MeshNode node, int medium);

    /** The control traffic that all nodes have sent so far. */
    Count controlTraffic();
}
