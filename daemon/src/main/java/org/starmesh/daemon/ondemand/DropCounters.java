package org.starmesh.daemon.ondemand;

import java.util.function.Consumer;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** Counts the data packets that are lost outside the router. */
final class DropCounters {
    private final Consumer<KernelException> failures;
    private long offLink;
    private long unsent;

    DropCounters(Consumer<KernelException> failures) {
        this.failures = failures;
    }

    void offLink() {
        offLink++;
    }

    void unsent(int packets) {
        unsent += packets;
    }

    void unsent(int packets, KernelException failure) {
        unsent += packets;
        // A full queue is normal on a busy link, so the packet is counted but nothing is logged.
        if (failure.errno() != Errno.EAGAIN && failure.errno() != Errno.ENOBUFS) {
            failures.accept(failure);
        }
    }

    long offLinkTotal() {
        return offLink;
    }

    long unsentTotal() {
        return unsent;
    }
}
