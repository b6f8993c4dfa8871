package org.starmesh.daemon.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.OfferLimits;
import org.starmesh.daemon.config.Setting;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.report.Doctor;
import org.starmesh.daemon.status.ConfigStatus;
import org.starmesh.daemon.status.Finding;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;

/**
 * Reads the configuration again, and applies every setting that needs no restart. Only one thread may use it at a time.
 * That must not be the event loop, because reading files can block.
 */
final class Reloader {
    /** Hands a configuration to the node. */
    interface Applier {
        /**
         * Returns once the node uses the configuration. After a failure the node keeps the old one, and will not switch
         * later.
         */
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

    /** Unlike the other methods, this one is safe from any thread. */
    ConfigStatus status() {
        return status;
    }

    Config running() {
        return running;
    }

    Reply reload() {
        ConfigSource.Loaded loaded;
        Config next;
        try {
            loaded = source.load();
            next = loaded.config().reloadedOver(running);
            // The running mode stays, and may carry less than the file's.
            OfferLimits.require(next);
            // The node acts on the configuration before this thread resumes, so the levels must change first.
            log.setLevels(next.logLevels());
            applier.apply(next);
        } catch (Failure failure) {
            log.setLevels(running.logLevels());
            status = status(0, 1, Optional.of(Log.line(failure.firstCause())), status.restartNeeded());
            return report(
                    false, to -> to.error(failure.about("not reloaded, and the running configuration stays in force")));
        }
        List<String> needRestart = needingRestart(loaded.config());
        List<String> warnings = new ArrayList<>(loaded.warnings());
        if (!running.keyring().acceptsUnsigned() && next.keyring().size() == 0) {
            warnings.add(
                    "no key file is named any more: anyone can join, and nodes that require keys will drop this one");
        }
        if (!needRestart.isEmpty()) {
            warnings.add("a restart is needed to change " + Names.join(", ", needRestart) + "; the rest is applied");
        }
        running = next;
        status = status(1, 0, Optional.empty(), needRestart);
        String summary = "reloaded " + source.file().map(Object::toString).orElse("(there is no configuration file)")
                + ": " + Names.keys(next.keyring().size(), next.keyring().acceptsUnsigned());
        return report(true, to -> {
            to.info(summary);
            warnings.forEach(to::warn);
        });
    }

    /** Writes the outcome twice: to the log, which may hide lines by its level, and to the reply, which keeps all. */
    private Reply report(boolean ok, Consumer<Log> outcome) {
        outcome.accept(log);
        StringBuilder reply = new StringBuilder();
        outcome.accept(new Log(line -> reply.append(line).append('\n')));
        return new Reply(ok, reply.toString());
    }

    /**
     * Finds how the files differ from the running configuration. It matters because the next start will use the files.
     */
    List<Finding> findings() {
        Config onDisk;
        try {
            onDisk = source.load().config();
        } catch (Failure failure) {
            return Doctor.mistakes(failure);
        }
        List<Finding> findings = new ArrayList<>();
        List<String> needRestart = needingRestart(onDisk);
        if (!needRestart.isEmpty()) {
            findings.add(new Finding(
                    Finding.Check.CONFIG,
                    "the file changes " + Names.join(", ", needRestart) + ", which a reload cannot",
                    "restart the daemon, or change the file back"));
        }
        if (!onDisk.reloadedOver(running).equals(running)) {
            findings.add(new Finding(
                    Finding.Check.CONFIG,
                    "the configuration or the key file has changed since it was read",
                    "run: starmesh reload"));
        }
        return findings;
    }

    private List<String> needingRestart(Config wanted) {
        return wanted.changesNeedingRestart(running).stream().map(Setting::name).toList();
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
