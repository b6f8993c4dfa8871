package org.starmesh.daemon;

import java.util.concurrent.CompletableFuture;

/** What the control socket can have the daemon do. No call waits. */
interface Controls {
    CompletableFuture<Reply> reload();

    CompletableFuture<Diagnosis> diagnose();

    void stop();

    void suspend();
}
