package org.starmesh.daemon;

import java.util.HashMap;
import java.util.Map;
import org.starmesh.daemon.text.Failure;
import org.starmesh.daemon.text.Log;
import org.starmesh.kernel.KernelException;

/** Counts what goes wrong outside the router, and logs it without flooding. */
final class Faults {
    /** Since the daemon started. */
    record Totals(long offLink, long sendErrors, long netlinkErrors) {}

    private final Log log;
    private final Throttle netlinkLog;
    private final Map<String, Throttle> socketLogs = new HashMap<>();
    private long offLink;
    private long sendErrors;
    private long netlinkErrors;

    Faults(Log log) {
        this.log = log;
        netlinkLog = new Throttle(3, log::warn);
    }

    void offLink() {
        offLink++;
    }

    void send(String interfaceName, KernelException failure, long nowMillis) {
        sendErrors++;
        socket(interfaceName, failure, nowMillis);
    }

    void socket(String interfaceName, KernelException failure, long nowMillis) {
        socketLogs
                .computeIfAbsent(interfaceName, name -> new Throttle(1, log::warn))
                .say(Failure.reason(failure), nowMillis);
    }

    void forget(String interfaceName) {
        socketLogs.remove(interfaceName);
    }

    void netlink(String text, long nowMillis) {
        netlinkErrors++;
        netlinkLog.say(text, nowMillis);
    }

    Totals totals() {
        return new Totals(offLink, sendErrors, netlinkErrors);
    }
}
