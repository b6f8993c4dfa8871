package org.starmesh.lab;

/** What carries a mesh's frames: the filtered bridge of {@link Air}, or the radios of {@link WifiAir}. */
interface Ether {
    /** Gives a node an interface on a medium. It is down and has no IP address. */
    void attach(Node node, int medium);

    /** The control traffic that all nodes have sent so far. */
    Air.Count control();
}
