package org.starmesh.daemon.control;

import java.util.concurrent.CompletableFuture;
import org.starmesh.daemon.report.Diagnosis;

/** What the control socket can have the daemon do. No call waits. */
public interface Controls {
    CompletableFuture<Reply> reload();

    CompletableFuture<Diagnosis> diagnose();

    /** This one alone waits, for one turn of the routing loop. */
    Reply station(StationReport report);

    void stop();

    void suspend();
}
