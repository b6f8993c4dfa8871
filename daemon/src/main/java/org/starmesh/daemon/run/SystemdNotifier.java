package org.starmesh.daemon.run;

import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.status.Health;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.NotifySocket;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/**
 * Tells systemd that the daemon is ready, how it does, and that it still lives. Only the routing loop calls it, so a
 * loop that is stuck is what the watchdog notices.
 */
final class SystemdNotifier implements AutoCloseable {
    private static final long STATUS_PAUSE_MILLIS = 1000;
    private static final long NEVER = Long.MAX_VALUE / 4;

    interface Channel {
        void send(String lines) throws KernelException;
    }

    private final @Nullable Channel channel;
    private final Runnable closer;
    private final long watchdogMillis;
    private final Clock clock;
    private final Throttle log;
    private String told = "";
    private long lookedMillis = -NEVER;
    private long fedMillis = -NEVER;

    SystemdNotifier(@Nullable Channel channel, Runnable closer, long watchdogMillis, Clock clock, Log log) {
        this.clock = clock;
        this.channel = channel;
        this.closer = closer;
        this.watchdogMillis = watchdogMillis;
        this.log = new Throttle(1, clock, log::warn);
    }

    /** The notifier does nothing unless the environment is that of a service of Type=notify. */
    static SystemdNotifier open(Map<String, String> environment, Log log) {
        Clock clock = Clock.startingNow();
        String name = environment.getOrDefault("NOTIFY_SOCKET", "");
        if (!name.isEmpty()) {
            try {
                NotifySocket socket = NotifySocket.open(name);
                return new SystemdNotifier(socket::send, socket::close, watchdogMillis(environment), clock, log);
            } catch (KernelException failure) {
                log.warn(Failure.reason(failure));
            }
        }
        return new SystemdNotifier(null, () -> {}, NEVER, clock, log);
    }

    static long watchdogMillis(Map<String, String> environment) {
        String micros = environment.getOrDefault("WATCHDOG_USEC", "");
        String watched = environment.get("WATCHDOG_PID");
        boolean ours = watched == null
                || watched.equals(Long.toString(ProcessHandle.current().pid()));
        return ours && micros.matches("[1-9]\\d{3,17}") ? Long.parseLong(micros) / 1000 : NEVER;
    }

    /**
     * Call it after each turn, with the time that the loop means to wait. Returns that time, or a shorter one if a
     * message is due sooner.
     */
    long afterTurn(long waitMillis, Supplier<Health> health) {
        if (channel == null) {
            return waitMillis;
        }
        long nowMillis = clock.nowMillis();
        boolean looks = nowMillis >= lookedMillis + STATUS_PAUSE_MILLIS;
        String status = looks ? health.get().summary() : told;
        lookedMillis = looks ? nowMillis : lookedMillis;
        // Feeding early, on a turn that happens anyway, spares an idle node most wake-ups of its own.
        boolean feeds = watchdogMillis != NEVER && nowMillis >= fedMillis + watchdogMillis / 8;
        String lines = (told.isEmpty() ? "READY=1\n" : "")
                + (status.equals(told) ? "" : "STATUS=" + status + "\n")
                + (feeds ? "WATCHDOG=1\n" : "");
        try {
            if (!lines.isEmpty()) {
                channel.send(lines);
            }
        } catch (KernelException failure) {
            log.log(Failure.reason(failure));
            return Math.min(waitMillis, STATUS_PAUSE_MILLIS);
        }
        told = status;
        fedMillis = feeds ? nowMillis : fedMillis;
        long untilLook = looks ? waitMillis : lookedMillis + STATUS_PAUSE_MILLIS - nowMillis;
        long untilFeed = watchdogMillis == NEVER ? waitMillis : fedMillis + watchdogMillis / 2 - nowMillis;
        return Math.min(waitMillis, Math.min(untilLook, untilFeed));
    }

    @Override
    public void close() {
        closer.run();
    }
}
