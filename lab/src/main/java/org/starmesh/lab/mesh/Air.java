package org.starmesh.lab.mesh;

import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.wifi.WifiAir;

/** What carries a mesh's frames: the filtered bridge of {@link BridgeAir}, or the radios of {@link WifiAir}. */
public interface Air {
    /** Gives a node an interface on a medium. It is down and has no IP address. */
    void attach(MeshNode node, int medium);

    /** The control traffic that all nodes have sent so far. */
    BridgeAir.Count controlTraffic();
}
