package org.starmesh.daemon.base;

import org.starmesh.core.Router;
import org.starmesh.kernel.route.KernelEvent;

/**
 * One job of a node, driven by the routing loop. No method may block. A part never calls the router: it adds to the
 * {@link PartContext#events event queue}.
 */
public interface Part {
    /** Receives every change that the kernel reports. */
    default void notice(KernelEvent event) {}

    /**
     * Reads a bounded amount from a readable descriptor, if the descriptor belongs to this part. Returns whether it
     * read, in which case the loop soon looks for more input.
     */
    default boolean read(int descriptor) {
        return false;
    }

    /** Does the work that is due, if any. It is called once in every turn of the loop, after the input was read. */
    void runDue();

    /** The latest time at which {@link #runDue} must next be called, or {@link Router#NEVER}. */
    long nextWakeMillis();
}
