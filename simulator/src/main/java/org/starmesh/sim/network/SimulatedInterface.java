package org.starmesh.sim.network;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;

/** A node's network interface, and its links to other interfaces. */
public final class SimulatedInterface {
    public final SimulatedNode node;
    final String name;
    /** Kept current by {@link DirectedLink#setDelivery}. */
    final List<DirectedLink> liveLinks = new ArrayList<>();

    private final Map<SimulatedInterface, DirectedLink> byReceiver = new HashMap<>();
    private final Map<Address, DirectedLink> byAddress = new HashMap<>();

    SimulatedInterface(SimulatedNode node, String name) {
        this.node = node;
        this.name = name;
    }

    /** The links from here that deliver anything, in the order in which they came up. */
    public List<DirectedLink> liveLinks() {
        return liveLinks;
    }

    /** Returns the link to another interface, and makes it first if there is none. A new link delivers nothing. */
    public DirectedLink connect(SimulatedInterface receiver) {
        DirectedLink link = byReceiver.get(receiver);
        if (link == null) {
            link = new DirectedLink(this, receiver);
            add(link);
            receiver.add(link.reverse);
        }
        return link;
    }

    private void add(DirectedLink link) {
        byReceiver.put(link.to, link);
        link.to.node.addressing.addresses().forEach(address -> byAddress.putIfAbsent(address, link));
    }

    /** Does the work of ARP, at no cost. Null if no node with that address has ever been connected. */
    @Nullable
    DirectedLink resolve(Address neighbor) {
        return byAddress.get(neighbor);
    }
}
