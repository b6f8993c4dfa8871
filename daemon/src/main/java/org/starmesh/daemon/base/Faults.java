package org.starmesh.daemon.base;

import java.util.HashMap;
import java.util.Map;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;

/** Counts what goes wrong outside the router, and logs it without flooding. */
public final class Faults {
    /** The faults counted since the daemon started. */
    public record Totals(long offLink, long sendErrors, long netlinkErrors) {}

    private final Clock clock;
    private final Log interfaceLog;
    private final Throttle netlinkLog;
    private final Map<String, Throttle> socketLogs = new HashMap<>();
    private long countOffLink;
    private long sendErrors;
    private long netlinkErrors;

    public Faults(Clock clock, Log log) {
        this.clock = clock;
        interfaceLog = log.about(Topic.INTERFACE);
        netlinkLog = new Throttle(3, clock, log.about(Topic.KERNEL)::warn);
    }

    public void countOffLink() {
        countOffLink++;
    }

    public void sendFailed(String interfaceName, KernelException failure) {
        sendErrors++;
        socketFailed(interfaceName, failure);
    }

    public void socketFailed(String interfaceName, KernelException failure) {
        socketLogs
                .computeIfAbsent(interfaceName, name -> new Throttle(1, clock, interfaceLog::warn))
                .log(Failure.reason(failure));
    }

    public void forget(String interfaceName) {
        socketLogs.remove(interfaceName);
    }

    public void netlinkFailed(String text) {
        netlinkErrors++;
        netlinkLog.log(text);
    }

    public Totals totals() {
        return new Totals(countOffLink, sendErrors, netlinkErrors);
    }
}
