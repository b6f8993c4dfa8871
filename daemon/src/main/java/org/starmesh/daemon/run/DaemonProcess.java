package org.starmesh.daemon.run;

import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.text.Log;

/** The daemon as a whole process: its signals, its log and its exit status. */
public final class DaemonProcess {
    private DaemonProcess() {}

    /** Returns the exit status. The caller must then exit, which is what ends the connection of {@code stop}. */
    public static int run(ConfigSource.Loaded loaded, ConfigSource source, Log direct) {
        LogQueue lines = new LogQueue(direct::info);
        Log log = new Log(lines);
        log.setLevels(loaded.config().logLevels());
        loaded.warnings().forEach(log::warn);
        Daemon daemon = new Daemon(loaded.config(), source, log);
        // Left alone, the JVM would exit with 128 plus the signal's number.
        Runnable halt = () -> {
            int status = daemon.stopAndWait();
            lines.flush();
            Runtime.getRuntime().halt(status);
        };
        Runtime.getRuntime().addShutdownHook(new Thread(halt, "starmesh-signal"));
        Signals.handle("HUP", daemon::reload, log);
        Signals.handle("USR1", daemon::suspend, log);
        return daemon.runKeepingClients();
    }
}
