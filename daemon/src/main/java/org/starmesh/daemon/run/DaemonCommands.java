package org.starmesh.daemon.run;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.base.Workers;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.node.Node;
import org.starmesh.daemon.report.Diagnosis;
import org.starmesh.daemon.report.Doctor;
import org.starmesh.daemon.server.CommandExecutor;
import org.starmesh.daemon.server.Replies;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.Snapshots;
import org.starmesh.text.Log;

/** Carries out the operator's commands. Those that read files take turns on a thread of their own. */
final class DaemonCommands implements CommandExecutor {
    private static final int MAX_WAITING = 64;

    private final Daemon daemon;
    private final Reloader reloader;
    private final Snapshots snapshots;
    private final Supplier<KernelStatus> findingsOnLoop;
    private final Function<StationReport, Reply> stationOnLoop;
    private final Executor worker = Workers.onDemand("files", MAX_WAITING);

    /** A reload that has not begun will read what any later request wants read, so they share it. */
    private @Nullable CompletableFuture<Reply> nextReload;

    /** The node is touched only through the loop. */
    DaemonCommands(Daemon daemon, Node node, Executor loop, Config config, ConfigSource source, Log log) {
        this.daemon = daemon;
        Snapshots bare = new Snapshots(loop, node::snapshot);
        reloader = new Reloader(
                config,
                source,
                next -> bare.fetch(() -> {
                    node.reconfigure(next);
                    return next;
                }),
                log);
        snapshots = new Snapshots(loop, detail -> node.snapshot(detail).with(reloader.status()));
        findingsOnLoop = node::findings;
        stationOnLoop = node::take;
    }

    Snapshots snapshots() {
        return snapshots;
    }

    @Override
    public synchronized CompletableFuture<Reply> reload() {
        if (nextReload == null) {
            nextReload = CompletableFuture.supplyAsync(this::reloadNow, worker);
        }
        return nextReload;
    }

    private Reply reloadNow() {
        synchronized (this) {
            nextReload = null;
        }
        return reloader.reload();
    }

    @Override
    public CompletableFuture<Diagnosis> diagnose() {
        return CompletableFuture.supplyAsync(
                () -> new Doctor(reloader.running(), reloader.findings())
                        .examine(snapshots.fetch(findingsOnLoop).orElseThrow(DaemonCommands::noLoop), true)
                        .examine(snapshots.take(Snapshot.Detail.SUMMARY).orElseThrow(DaemonCommands::noLoop))
                        .diagnosis(),
                worker);
    }

    @Override
    public Reply station(StationReport report) {
        return snapshots.fetch(() -> stationOnLoop.apply(report)).orElseThrow(DaemonCommands::noLoop);
    }

    private static IllegalStateException noLoop() {
        return new IllegalStateException(Replies.NO_LOOP);
    }

    @Override
    public void stop() {
        daemon.stop();
    }

    @Override
    public void suspend() {
        daemon.suspend();
    }
}
