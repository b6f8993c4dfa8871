package org.starmesh.daemon;

import java.util.concurrent.CompletableFuture;

/** What the control socket can have the daemon do. No call waits. */
interface Controls {
    CompletableFuture<Reply> reload();

    CompletableFuture<Diagnosis> diagnose();

    /** This one alone waits, for one turn of the routing loop. */
    Reply station(StationReport report);

    void stop();

    void suspend();
}
