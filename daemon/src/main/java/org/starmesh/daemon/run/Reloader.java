package org.starmesh.daemon.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Keyring;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.report.Doctor;
import org.starmesh.daemon.status.ConfigStatus;
import org.starmesh.daemon.status.Finding;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;

/** Reads the configuration again and puts in force what can be. One thread at a time, and never the loop's. */
final class Reloader {
    /** Hands a configuration to the node. */
    interface Applier {
        /** Returns once the node has taken it. After a failure the node has not, and never will. */
        void apply(Config next) throws Failure;
    }

    private final ConfigSource source;
    private final Applier applier;
    private final Log log;
    private Config running;
    private volatile ConfigStatus status = ConfigStatus.DEFAULT;

    Reloader(Config running, ConfigSource source, Applier applier, Log log) {
        this.running = running;
        this.source = source;
        this.applier = applier;
        this.log = log;
        status = status(0, 0, Optional.empty(), List.of());
    }

    /** Any thread may call it. */
    ConfigStatus status() {
        return status;
    }

    Config running() {
        return running;
    }

    /** The caller is told exactly what the log is. */
    Reply reload() {
        StringBuilder told = new StringBuilder();
        Log both = new Log(line -> {
            log.info(line);
            told.append(line).append('\n');
        });
        ConfigSource.Loaded loaded;
        Config next;
        try {
            loaded = source.load();
            next = withFixedSettings(loaded.config());
            applier.apply(next);
        } catch (Failure failure) {
            both.error(failure.about("not reloaded, and the running configuration stays in force"));
            status = status(0, 1, Optional.of(Log.line(failure.firstCause())), status.restartNeeded());
            return new Reply(false, told.toString());
        }
        List<String> fixed = needingRestart(loaded.config());
        boolean keysDropped =
                !running.keyring().acceptsUnsigned() && next.keyring().size() == 0;
        running = next;
        status = status(1, 0, Optional.empty(), fixed);
        both.info("reloaded " + source.file().map(Object::toString).orElse("(there is no configuration file)") + ": "
                + Names.keys(next.keyring().size(), next.keyring().acceptsUnsigned()));
        loaded.warnings().forEach(both::warn);
        if (keysDropped) {
            both.warn("no key file is named any more: anyone can join, and nodes that require keys will drop this one");
        }
        if (!fixed.isEmpty()) {
            both.warn("a restart is needed to change " + Names.join(", ", fixed) + "; the rest is applied");
        }
        return new Reply(true, told.toString());
    }

    /** How the files now differ from what is in force. The next start, after a power cut perhaps, goes by the files. */
    List<Finding> findings() {
        Config onDisk;
        try {
            onDisk = source.load().config();
        } catch (Failure failure) {
            return Doctor.mistakes(failure);
        }
        List<Finding> findings = new ArrayList<>();
        List<String> fixed = needingRestart(onDisk);
        if (!fixed.isEmpty()) {
            findings.add(new Finding(
                    Finding.Check.CONFIG,
                    "the file changes " + Names.join(", ", fixed) + ", which a reload cannot",
                    "restart the daemon, or change the file back"));
        }
        Config.Builder comparable = withFixedSettings(onDisk).toBuilder();
        comparable.keyring = running.keyring();
        if (!comparable.build().equals(running) || !same(onDisk.keyring(), running.keyring())) {
            findings.add(new Finding(
                    Finding.Check.CONFIG,
                    "the configuration or the key file has changed since it was read",
                    "run: starmesh reload"));
        }
        return findings;
    }

    private static boolean same(Keyring one, Keyring other) {
        return one.acceptsUnsigned() == other.acceptsUnsigned()
                && Arrays.deepEquals(one.keys().toArray(), other.keys().toArray());
    }

    private List<String> needingRestart(Config wanted) {
        List<String> names = new ArrayList<>();
        note(names, "mode", wanted.mode(), running.mode());
        note(names, "router_id", wanted.routerId(), running.routerId());
        note(names, "port", wanted.port(), running.port());
        note(names, "state_dir", wanted.stateDirectory(), running.stateDirectory());
        note(names, "socket", wanted.socket(), running.socket());
        note(names, "metrics", wanted.metrics(), running.metrics());
        note(names, "kernel.table", wanted.kernel().table(), running.kernel().table());
        note(names, "kernel.metric", wanted.kernel().metric(), running.kernel().metric());
        note(
                names,
                "kernel.protocol",
                wanted.kernel().protocol(),
                running.kernel().protocol());
        return List.copyOf(names);
    }

    private static void note(List<String> names, String name, Object wanted, Object inForce) {
        if (!wanted.equals(inForce)) {
            names.add(name);
        }
    }

    private Config withFixedSettings(Config wanted) {
        Config.Builder next = wanted.toBuilder();
        next.mode = running.mode();
        next.routerId = running.routerId();
        next.port = running.port();
        next.stateDirectory = running.stateDirectory();
        next.socket = running.socket();
        next.metrics = running.metrics();
        next.kernel = running.kernel();
        return next.build();
    }

    private ConfigStatus status(int moreApplied, int moreRefused, Optional<String> error, List<String> restartNeeded) {
        return new ConfigStatus(
                source.file(),
                running.keyring().size(),
                running.keyring().acceptsUnsigned(),
                status.reloadsApplied() + moreApplied,
                status.reloadsRefused() + moreRefused,
                error,
                restartNeeded);
    }
}
