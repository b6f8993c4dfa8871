package org.starmesh.daemon.run;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Survey;
import org.starmesh.core.Trace;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.node.InquiryDesk;
import org.starmesh.daemon.node.Node;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.MeshDoctor;
import org.starmesh.daemon.report.TraceReport;
import org.starmesh.daemon.report.WholeMeshFormats;
import org.starmesh.daemon.server.Body;
import org.starmesh.daemon.server.JobQueue;
import org.starmesh.daemon.server.LoopCalls;
import org.starmesh.daemon.server.MeshQuestions;
import org.starmesh.daemon.server.Unavailable;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.TraceTarget;
import org.starmesh.daemon.status.WholeMesh;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** Asks the mesh on behalf of clients. Each kind of client has a worker of its own, which waits for the router. */
final class DaemonQuestions implements MeshQuestions {
    /** Less than a connection may wait for its answer. */
    private static final long PATIENCE_MILLIS = 55_000;

    private static final long MIN_RECENT_MILLIS = 10_000;

    /** Viewers get a quarter of the surveys that the mesh allows, which leaves the rest to commands. */
    private static final long RECENT_MILLIS_PER_ROUTER = 200;

    private record Surveyed(WholeMesh mesh, long endedAtNanos) {
        long ageMillis() {
            return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - endedAtNanos);
        }
    }

    private final Node node;
    private final LoopCalls loop;
    private final JobQueue<Body> topologyJobs;
    private final JobQueue<Body> viewerJobs;
    private final JobQueue<Reply> doctorJobs;
    private final JobQueue<Reply> traceJobs;
    private volatile @Nullable Surveyed last;

    DaemonQuestions(Node node, LoopCalls loop, Log log) {
        this.node = node;
        this.loop = loop;
        topologyJobs = new JobQueue<>("survey", log);
        viewerJobs = new JobQueue<>("viewers", log);
        doctorJobs = new JobQueue<>("mesh-doctor", log);
        traceJobs = new JobQueue<>("trace", log);
    }

    @Override
    public CompletableFuture<Body> wholeTopology(Format format) {
        return topologyJobs.submit(format, () -> render(survey(Survey.Scope.LINKS, deadline()), format));
    }

    @Override
    public CompletableFuture<Body> recentTopology() {
        return viewerJobs.submit(Format.JSON, () -> {
            Surveyed known = last;
            boolean isRecent = known != null
                    && known.ageMillis()
                            < Math.max(
                                    MIN_RECENT_MILLIS,
                                    RECENT_MILLIS_PER_ROUTER
                                            * known.mesh().survey().answers().size());
            return render(known != null && isRecent ? known : survey(Survey.Scope.LINKS, deadline()), Format.JSON);
        });
    }

    private static Body render(Surveyed surveyed, Format format) throws Unavailable {
        return Body.compress(out -> new WholeMeshFormats(surveyed.mesh(), surveyed.ageMillis()).write(format, out));
    }

    @Override
    public CompletableFuture<Reply> diagnoseMesh(Format format) {
        return doctorJobs.submit(
                format,
                () -> Reply.of(
                        MeshDoctor.examine(
                                survey(Survey.Scope.PROBLEMS, deadline()).mesh()),
                        format == Format.JSON));
    }

    @Override
    public CompletableFuture<Reply> trace(String typed, Format format) {
        return traceJobs.submit(List.of(typed, format), () -> {
            try {
                TraceReport report = follow(typed, deadline());
                return new Reply(true, format == Format.JSON ? report.json() : report.text());
            } catch (Failure mistake) {
                return Reply.failed(mistake);
            }
        });
    }

    private TraceReport follow(String typed, long deadlineNanos) throws Failure, Unavailable {
        TraceTarget target = find(typed, deadlineNanos);
        Trace trace = await(desk -> desk.trace(target.address()), deadlineNanos);
        Optional<WholeMesh> search = TraceReport.callsForSearch(trace, target)
                ? Optional.of(survey(Survey.Scope.HISTORY, deadlineNanos).mesh())
                : Optional.empty();
        return new TraceReport(
                trace, target.router(), search, loop.read(() -> node.naming().directory()));
    }

    /** The name of a router behind a released one is learned only by a survey. */
    private TraceTarget find(String typed, long deadlineNanos) throws Failure, Unavailable {
        try {
            return loop.lookUp(() -> node.traceTarget(typed));
        } catch (Directory.UnknownName unknown) {
            survey(Survey.Scope.HISTORY, deadlineNanos);
            return loop.lookUp(() -> node.traceTarget(typed));
        }
    }

    private static long deadline() {
        return System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(PATIENCE_MILLIS);
    }

    private Surveyed survey(Survey.Scope scope, long deadlineNanos) throws Unavailable {
        Survey survey = await(desk -> desk.survey(scope), deadlineNanos);
        long endedAtNanos = System.nanoTime();
        Surveyed result = new Surveyed(
                new WholeMesh(survey, loop.read(() -> node.snapshot(Snapshot.Detail.TOPOLOGY))), endedAtNanos);
        last = result;
        return result;
    }

    private <T> T await(Function<InquiryDesk, CompletableFuture<T>> question, long deadlineNanos) throws Unavailable {
        CompletableFuture<T> answer = loop.change(() -> {
            if (!node.isRouting()) {
                throw new Unavailable("this node does not route yet, since no interface has an address");
            }
            return question.apply(node.inquiries());
        });
        try {
            return answer.get(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new Unavailable("the daemon is stopping");
        } catch (ExecutionException | TimeoutException late) {
            throw new Unavailable("the mesh is slow, or was asked too lately to be asked again so soon");
        } finally {
            answer.cancel(false);
        }
    }
}
