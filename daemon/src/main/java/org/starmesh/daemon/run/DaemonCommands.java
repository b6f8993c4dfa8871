package org.starmesh.daemon.run;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.starmesh.core.Event;
import org.starmesh.core.Survey;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.control.ControlCommand;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.diagnosis.Inspection;
import org.starmesh.daemon.node.Node;
import org.starmesh.daemon.report.Diagnosis;
import org.starmesh.daemon.report.Doctor;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.RouteReport;
import org.starmesh.daemon.server.CommandExecutor;
import org.starmesh.daemon.server.JobQueue;
import org.starmesh.daemon.server.LoopCalls;
import org.starmesh.daemon.server.MeshQuestions;
import org.starmesh.daemon.server.SnapshotSource;
import org.starmesh.daemon.server.Unavailable;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.Secrets;

/** Carries out the operator's commands on workers, which touch the node only through {@link LoopCalls}. */
final class DaemonCommands implements CommandExecutor {
    private final Daemon daemon;
    private final Node node;
    private final LoopCalls loop;
    private final Reloader reloader;

    /** Reloads and diagnoses read the configuration. They share a worker because {@link Reloader} needs one thread. */
    private final JobQueue<Reply> fileJobs;

    /** A radio's reports have a worker of their own, so that they keep arriving while a file is slow to read. */
    private final JobQueue<Reply> stationJobs;

    private final JobQueue<Reply> routeJobs;
    private final DaemonQuestions questions;

    DaemonCommands(Daemon daemon, Node node, Executor routingLoop, Config config, ConfigSource source, Log log) {
        this.daemon = daemon;
        this.node = node;
        loop = new LoopCalls(routingLoop, log);
        reloader = new Reloader(config, source, this::reconfigure, log);
        fileJobs = new JobQueue<>("files", log);
        stationJobs = new JobQueue<>("station", log);
        routeJobs = new JobQueue<>("route", log);
        questions = new DaemonQuestions(node, loop, log);
        node.inquiries().useExaminer(this::examineForSurvey);
    }

    SnapshotSource snapshots() {
        return new SnapshotSource(loop, this::snapshotOnLoop);
    }

    MeshQuestions questions() {
        return questions;
    }

    private Snapshot snapshotOnLoop(Snapshot.Detail detail) {
        return node.snapshot(detail).with(reloader.status());
    }

    @Override
    public CompletableFuture<Reply> reload() {
        return fileJobs.submit(ControlCommand.RELOAD, reloader::reload);
    }

    private void reconfigure(Config next) throws Failure {
        try {
            loop.change(() -> {
                node.reconfigure(next);
                return next;
            });
        } catch (Unavailable why) {
            throw new Failure(why.reason(), "reload again later");
        }
    }

    @Override
    public CompletableFuture<Reply> diagnose(Format format) {
        return fileJobs.submit(
                List.of(ControlCommand.DOCTOR, format), () -> Reply.of(examine(true), format == Format.JSON));
    }

    /** @param isThorough whether the kernel's routes and firewall are questioned too, which takes much longer */
    private Diagnosis examine(boolean isThorough) throws Unavailable {
        Doctor doctor = new Doctor(reloader.running(), reloader.findings())
                .examine(loop.read(node::findings), true)
                .examine(loop.read(() -> snapshotOnLoop(Snapshot.Detail.SUMMARY)));
        return (isThorough ? doctor.add(Inspection.of(reloader.running(), loop.read(node::view))) : doctor).diagnosis();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // If the job fails, the router answers without it.
    private void examineForSurvey(Survey.Scope scope) {
        fileJobs.submit(scope, () -> {
            boolean inWords = scope == Survey.Scope.PROBLEMS;
            List<Survey.Problem> problems = examine(inWords).problems().stream()
                    .map(each -> new Survey.Problem(
                            Names.of(each.check()),
                            inWords ? Secrets.hide(each.problem()) : "",
                            inWords ? Secrets.hide(each.remedy()) : ""))
                    .distinct()
                    .toList();
            return loop.change(() -> {
                node.inquiries().examined(new Event.Examined(scope, problems));
                return new Reply(true, "");
            });
        });
    }

    /** Each report has a key of its own, so that reports reach the router in the order in which they came. */
    @Override
    public CompletableFuture<Reply> station(StationReport report) {
        return stationJobs.submit(new Object(), () -> loop.change(() -> node.take(report)));
    }

    @Override
    public CompletableFuture<Reply> explain(String target, Format format) {
        return routeJobs.submit(List.of(target, format), () -> {
            try {
                RouteReport report =
                        loop.lookUp(() -> new RouteReport(node.lookUp(target), node.snapshot(Snapshot.Detail.SUMMARY)));
                return new Reply(true, format == Format.JSON ? report.json() : report.text());
            } catch (Failure mistake) {
                return Reply.failed(mistake);
            }
        });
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
