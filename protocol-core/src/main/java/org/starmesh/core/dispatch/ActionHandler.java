package org.starmesh.core.dispatch;

import org.starmesh.core.Action;

/** Carries out actions. No method has a default, so a host that does not handle a new action does not compile. */
public interface ActionHandler {
    void broadcast(Action.Broadcast action);

    void unicast(Action.Unicast action);

    void train(Action.Train action);

    void probe(Action.Probe action);

    void setRoute(Action.SetRoute action);

    void removeRoute(Action.RemoveRoute action);

    void watchRoute(Action.WatchRoute action);

    void release(Action.Release action);

    void reject(Action.Reject action);

    void encapsulate(Action.Encapsulate action);

    void deliver(Action.Deliver action);

    void setNeighborEntry(Action.SetNeighborEntry action);

    void removeNeighborEntry(Action.RemoveNeighborEntry action);

    void saveEpoch(Action.SaveEpoch action);

    void resumed(Action.Resumed action);

    void neighborUp(Action.NeighborUp action);

    void neighborDown(Action.NeighborDown action);

    void linkSuspected(Action.LinkSuspected action);

    void suspicionCleared(Action.SuspicionCleared action);

    void prefixFiltered(Action.PrefixFiltered action);

    void prefixShared(Action.PrefixShared action);

    void surveyed(Action.Surveyed action);

    void traced(Action.Traced action);

    void examine(Action.Examine action);

    void lookUp(Action.LookUp action);

    void sendRouted(Action.SendRouted action);

    void warning(Action.Warning action);

    /** Calls the handler's method for the action's type. The most frequent types are tested first. */
    static void dispatch(Action action, ActionHandler handler) {
        if (action instanceof Action.Encapsulate typed) {
            handler.encapsulate(typed);
        } else if (action instanceof Action.Deliver typed) {
            handler.deliver(typed);
        } else if (action instanceof Action.Broadcast typed) {
            handler.broadcast(typed);
        } else if (action instanceof Action.Unicast typed) {
            handler.unicast(typed);
        } else if (action instanceof Action.Train typed) {
            handler.train(typed);
        } else if (action instanceof Action.Probe typed) {
            handler.probe(typed);
        } else if (action instanceof Action.SetRoute typed) {
            handler.setRoute(typed);
        } else if (action instanceof Action.RemoveRoute typed) {
            handler.removeRoute(typed);
        } else if (action instanceof Action.WatchRoute typed) {
            handler.watchRoute(typed);
        } else if (action instanceof Action.Release typed) {
            handler.release(typed);
        } else if (action instanceof Action.Reject typed) {
            handler.reject(typed);
        } else if (action instanceof Action.SetNeighborEntry typed) {
            handler.setNeighborEntry(typed);
        } else if (action instanceof Action.RemoveNeighborEntry typed) {
            handler.removeNeighborEntry(typed);
        } else if (action instanceof Action.SaveEpoch typed) {
            handler.saveEpoch(typed);
        } else if (action instanceof Action.Resumed typed) {
            handler.resumed(typed);
        } else if (action instanceof Action.NeighborUp typed) {
            handler.neighborUp(typed);
        } else if (action instanceof Action.NeighborDown typed) {
            handler.neighborDown(typed);
        } else if (action instanceof Action.LinkSuspected typed) {
            handler.linkSuspected(typed);
        } else if (action instanceof Action.SuspicionCleared typed) {
            handler.suspicionCleared(typed);
        } else if (action instanceof Action.PrefixFiltered typed) {
            handler.prefixFiltered(typed);
        } else if (action instanceof Action.PrefixShared typed) {
            handler.prefixShared(typed);
        } else if (action instanceof Action.Surveyed typed) {
            handler.surveyed(typed);
        } else if (action instanceof Action.Traced typed) {
            handler.traced(typed);
        } else if (action instanceof Action.Examine typed) {
            handler.examine(typed);
        } else if (action instanceof Action.LookUp typed) {
            handler.lookUp(typed);
        } else if (action instanceof Action.SendRouted typed) {
            handler.sendRouted(typed);
        } else if (action instanceof Action.Warning typed) {
            handler.warning(typed);
        } else {
            throw new IllegalStateException("ActionHandler.dispatch has no branch for "
                    + action.getClass().getName());
        }
    }
}
