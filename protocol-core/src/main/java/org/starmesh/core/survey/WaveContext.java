package org.starmesh.core.survey;

import org.starmesh.core.RouterId;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.naming.NameGossip;
import org.starmesh.core.output.Outbox;

/** What all the waves at one router share. */
record WaveContext(
        RouterId self,
        RoutingView view,
        Outbox outbox,
        Neighborhood neighborhood,
        NameGossip names,
        Departures departures,
        RoutedChannel routed,
        Courier courier,
        WakeUp wakeUp) {
    boolean answers() {
        return view.settings().answersSurveys();
    }

    /** Whether the host takes the actions that ask it for help. */
    boolean hasHost() {
        return view.settings().wantsDiagnostics();
    }
}
