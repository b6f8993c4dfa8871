package org.starmesh.lab.machine;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Poller;

/** Waiting, on the monotonic clock. */
public final class Wait {
    private static final double POLL_SECONDS = 0.05;

    private Wait() {}

    /** Seconds from an arbitrary origin: every time in the lab is on this scale. */
    public static double now() {
        return System.nanoTime() / 1e9;
    }

    public static void seconds(double seconds) {
        try {
            TimeUnit.NANOSECONDS.sleep((long) (seconds * 1e9));
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    /** Polls until the condition holds. Returns false if the limit passed first. */
    public static boolean until(Duration limit, BooleanSupplier condition) {
        return until(limit, POLL_SECONDS, condition);
    }

    public static boolean until(Duration limit, double pollSeconds, BooleanSupplier condition) {
        double deadline = now() + limit.toMillis() / 1e3;
        while (!condition.getAsBoolean()) {
            if (now() > deadline) {
                return false;
            }
            seconds(pollSeconds);
        }
        return true;
    }

    /** Returns the descriptors that are readable; none if the time ran out first. */
    public static int[] readable(int[] descriptors, int timeoutMillis) {
        try {
            return Poller.readable(descriptors, timeoutMillis);
        } catch (KernelException e) {
            throw new LabException("cannot poll the lab's sockets", e);
        }
    }

    public static LabException interrupted() {
        Thread.currentThread().interrupt();
        return new LabException("interrupted");
    }
}
