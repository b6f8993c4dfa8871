package org.starmesh.daemon.server;

import java.util.concurrent.CompletableFuture;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.report.Diagnosis;

/** What the control socket can have the daemon do. No call waits. */
public interface CommandExecutor {
    CompletableFuture<Reply> reload();

    CompletableFuture<Diagnosis> diagnose();

    /** This one alone waits, for one turn of the routing loop. */
    Reply station(StationReport report);

    void stop();

    void suspend();
}
