package org.starmesh.core.dispatch;

import org.starmesh.core.Event;

/** Reacts to events. No method has a default, so a router that does not handle a new event does not compile. */
public interface EventHandler {
    void interfaceUp(Event.InterfaceUp event, long now);

    void interfaceDown(Event.InterfaceDown event, long now);

    void linkAddress(Event.LinkAddress event, long now);

    void announce(Event.Announce event, long now);

    void announceChange(Event.AnnounceChange event, long now);

    void datagram(Event.Datagram event, long now);

    void dataSent(Event.DataSent event, long now);

    void dataReceived(Event.DataReceived event, long now);

    void largePacket(Event.LargePacket event, long now);

    void unrouted(Event.Unrouted event, long now);

    void encapsulated(Event.Encapsulated event, long now);

    void routeUsed(Event.RouteUsed event, long now);

    void probeAnswered(Event.ProbeAnswered event, long now);

    void stationRead(Event.StationRead event, long now);

    void stationReported(Event.StationReported event, long now);

    void stationAlarm(Event.StationAlarm event, long now);

    void resolutionFailed(Event.ResolutionFailed event, long now);

    void startSurvey(Event.StartSurvey event, long now);

    void startTrace(Event.StartTrace event, long now);

    void examined(Event.Examined event, long now);

    void lookedUp(Event.LookedUp event, long now);

    void routed(Event.Routed event, long now);

    void reconfigure(Event.Reconfigure event, long now);

    void suspend(Event.Suspend event, long now);

    void stop(Event.Stop event, long now);

    /** Calls the handler's method for the event's type. The most frequent types are tested first. */
    static void dispatch(Event event, long now, EventHandler handler) {
        if (event instanceof Event.Encapsulated typed) {
            handler.encapsulated(typed, now);
        } else if (event instanceof Event.Datagram typed) {
            handler.datagram(typed, now);
        } else if (event instanceof Event.DataSent typed) {
            handler.dataSent(typed, now);
        } else if (event instanceof Event.DataReceived typed) {
            handler.dataReceived(typed, now);
        } else if (event instanceof Event.Unrouted typed) {
            handler.unrouted(typed, now);
        } else if (event instanceof Event.InterfaceUp typed) {
            handler.interfaceUp(typed, now);
        } else if (event instanceof Event.InterfaceDown typed) {
            handler.interfaceDown(typed, now);
        } else if (event instanceof Event.LinkAddress typed) {
            handler.linkAddress(typed, now);
        } else if (event instanceof Event.Announce typed) {
            handler.announce(typed, now);
        } else if (event instanceof Event.AnnounceChange typed) {
            handler.announceChange(typed, now);
        } else if (event instanceof Event.LargePacket typed) {
            handler.largePacket(typed, now);
        } else if (event instanceof Event.RouteUsed typed) {
            handler.routeUsed(typed, now);
        } else if (event instanceof Event.ProbeAnswered typed) {
            handler.probeAnswered(typed, now);
        } else if (event instanceof Event.StationRead typed) {
            handler.stationRead(typed, now);
        } else if (event instanceof Event.StationReported typed) {
            handler.stationReported(typed, now);
        } else if (event instanceof Event.StationAlarm typed) {
            handler.stationAlarm(typed, now);
        } else if (event instanceof Event.ResolutionFailed typed) {
            handler.resolutionFailed(typed, now);
        } else if (event instanceof Event.StartSurvey typed) {
            handler.startSurvey(typed, now);
        } else if (event instanceof Event.StartTrace typed) {
            handler.startTrace(typed, now);
        } else if (event instanceof Event.Examined typed) {
            handler.examined(typed, now);
        } else if (event instanceof Event.LookedUp typed) {
            handler.lookedUp(typed, now);
        } else if (event instanceof Event.Routed typed) {
            handler.routed(typed, now);
        } else if (event instanceof Event.Reconfigure typed) {
            handler.reconfigure(typed, now);
        } else if (event instanceof Event.Suspend typed) {
            handler.suspend(typed, now);
        } else if (event instanceof Event.Stop typed) {
            handler.stop(typed, now);
        } else {
            throw new IllegalStateException("EventHandler.dispatch has no branch for "
                    + event.getClass().getName());
        }
    }
}
