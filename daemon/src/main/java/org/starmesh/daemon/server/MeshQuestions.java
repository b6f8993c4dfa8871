package org.starmesh.daemon.server;

import java.util.concurrent.CompletableFuture;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.report.Format;

/**
 * The requests that ask other routers, and so may take seconds. The serving thread calls it, so no method may wait. The
 * futures are as in {@link JobQueue#submit}.
 */
public interface MeshQuestions {
    /** From a survey that begins after this call. */
    CompletableFuture<Body> wholeTopology(Format format);

    /** As NetJSON, from a recent survey, since viewers poll without end. */
    CompletableFuture<Body> recentTopology();

    CompletableFuture<Reply> diagnoseMesh(Format format);

    CompletableFuture<Reply> trace(String target, Format format);
}
