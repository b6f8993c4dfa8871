package org.starmesh.daemon.server;

import java.util.concurrent.CompletableFuture;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.report.Format;

/**
 * Carries out the control socket's commands. The serving thread calls it, so no method may wait. The futures are as in
 * {@link JobQueue#submit}.
 */
public interface CommandExecutor {
    CompletableFuture<Reply> reload();

    CompletableFuture<Reply> diagnose(Format format);

    CompletableFuture<Reply> station(StationReport report);

    /** Answers {@code routes TARGET}. */
    CompletableFuture<Reply> explain(String target, Format format);

    void stop();

    /** Stops, and leaves the routes and sysctls for the next run. */
    void suspend();
}
