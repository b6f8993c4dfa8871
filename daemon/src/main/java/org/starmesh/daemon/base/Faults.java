package org.starmesh.daemon.base;

import java.util.HashMap;
import java.util.Map;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** Counts what goes wrong outside the router, and logs it without flooding. */
public final class Faults {
    /** Since the daemon started. */
    public record Totals(long offLink, long sendErrors, long netlinkErrors) {}

    private final Log log;
    private final Throttle netlinkLog;
    private final Map<String, Throttle> socketLogs = new HashMap<>();
    private long offLink;
    private long sendErrors;
    private long netlinkErrors;

    public Faults(Log log) {
        this.log = log;
        netlinkLog = new Throttle(3, log::warn);
    }

    public void offLink() {
        offLink++;
    }

    public void send(String interfaceName, KernelException failure, long nowMillis) {
        sendErrors++;
        socket(interfaceName, failure, nowMillis);
    }

    public void socket(String interfaceName, KernelException failure, long nowMillis) {
        socketLogs
                .computeIfAbsent(interfaceName, name -> new Throttle(1, log::warn))
                .say(Failure.reason(failure), nowMillis);
    }

    public void forget(String interfaceName) {
        socketLogs.remove(interfaceName);
    }

    public void netlink(String text, long nowMillis) {
        netlinkErrors++;
        netlinkLog.say(text, nowMillis);
    }

    public Totals totals() {
        return new Totals(offLink, sendErrors, netlinkErrors);
    }
}
