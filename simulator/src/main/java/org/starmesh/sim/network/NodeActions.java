package org.starmesh.sim.network;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.dispatch.ActionHandler;

/** Carries out the actions of one node's router. */
final class NodeActions implements ActionHandler {
    private final SimulatedNode node;
    private final MacLayer mac;
    private final DataPlane data;

    NodeActions(SimulatedNode node, MacLayer mac, DataPlane data) {
        this.node = node;
        this.mac = mac;
        this.data = data;
    }

    @Override
    public void broadcast(Action.Broadcast action) {
        mac.broadcast(node.interfaceNamed(action.interfaceName()), action.source(), action.payload());
    }

    @Override
    public void unicast(Action.Unicast action) {
        mac.unicast(node, action.to(), action.payload());
    }

    @Override
    public void train(Action.Train action) {
        action.payloads().forEach(payload -> mac.unicast(node, action.to(), payload));
    }

    @Override
    public void probe(Action.Probe action) {
        mac.probe(node, action.to());
    }

    @Override
    public void setRoute(Action.SetRoute action) {
        node.table.set(action.route());
    }

    @Override
    public void removeRoute(Action.RemoveRoute action) {
        node.table.remove(action.prefix());
    }

    @Override
    public void watchRoute(Action.WatchRoute action) {
        node.table.watch(action.prefix());
    }

    @Override
    public void release(Action.Release action) {
        data.release(node, action.packet(), action.nextHop());
    }

    @Override
    public void reject(Action.Reject action) {
        data.reject(action.packet());
    }

    @Override
    public void encapsulate(Action.Encapsulate action) {
        data.encapsulate(node, action);
    }

    @Override
    public void deliver(Action.Deliver action) {
        data.deliver(node, action.packet());
    }

    @Override
    public void saveEpoch(Action.SaveEpoch action) {
        node.saveEpoch(action.epoch());
    }

    /** In a scenario a router ends only with its node's power, so the next one inherits no routes to remove. */
    @Override
    public void resumed(Action.Resumed action) {}

    // Simulated kernels know their neighbors' addresses without ARP, even over a one-way link.

    @Override
    public void setNeighborEntry(Action.SetNeighborEntry action) {}

    @Override
    public void removeNeighborEntry(Action.RemoveNeighborEntry action) {}

    /** A simulated node has no faults outside its router. */
    @Override
    public void examine(Action.Examine action) {
        node.receive(new Event.Examined(action.scope(), List.of()));
    }

    @Override
    public void lookUp(Action.LookUp action) {
        boolean isLocal = node.addressing.isLocal(action.destination());
        Optional<Peer> nextHop = Optional.ofNullable(isLocal ? null : node.lookUp(action.destination()))
                .map(route -> route.nextHops().get(0).peer());
        node.receive(new Event.LookedUp(action, isLocal, nextHop));
    }

    @Override
    public void sendRouted(Action.SendRouted action) {
        data.sendRouted(node, action);
    }

    // No scenario asks a question, so these results have no reader.

    @Override
    public void surveyed(Action.Surveyed action) {}

    @Override
    public void traced(Action.Traced action) {}

    // The daemon logs the rest. A simulation has no log.

    @Override
    public void neighborUp(Action.NeighborUp action) {}

    @Override
    public void neighborDown(Action.NeighborDown action) {}

    @Override
    public void linkSuspected(Action.LinkSuspected action) {}

    @Override
    public void suspicionCleared(Action.SuspicionCleared action) {}

    @Override
    public void prefixFiltered(Action.PrefixFiltered action) {}

    @Override
    public void prefixShared(Action.PrefixShared action) {}

    @Override
    public void warning(Action.Warning action) {}
}
