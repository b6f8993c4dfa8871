package org.starmesh.daemon.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Log;

@Timeout(120)
class JobQueueTest {
    private final Log log = new Log(line -> {});
    private final JobQueue<Integer> jobs = new JobQueue<>("test", log);
    private final CompletableFuture<Integer> released = new CompletableFuture<>();

    private CompletableFuture<Integer> occupyTheWorker() {
        CompletableFuture<Boolean> begun = new CompletableFuture<>();
        CompletableFuture<Integer> job = jobs.submit("stalled", () -> {
            begun.complete(true);
            return released.join();
        });
        begun.join();
        return job;
    }

    @Test
    void clientsWhoWaitShareOneSnapshotThatIsNewerThanTheirRequests() throws Exception {
        BlockingQueue<Runnable> loop = new LinkedBlockingQueue<>();
        SnapshotSource snapshots = new SnapshotSource(new LoopCalls(loop::add, log), detail -> Examples.running());
        Renderer<String> maps = new Renderer<>("test", Renderer.Rest.MAP, snapshots, log);
        Renderer.Rendering<String> json = snapshot -> StatusReport.STATUS.render(snapshot, Format.JSON);
        CompletableFuture<String> first = maps.submit("map", Snapshot.Detail.EVERYTHING, json);
        Runnable firstSnapshot = loop.take();
        List<CompletableFuture<String>> crowd = Stream.generate(
                        () -> maps.submit("map", Snapshot.Detail.EVERYTHING, json))
                .limit(100)
                .toList();

        firstSnapshot.run();
        assertThat(first.get()).isNotEmpty();
        assertThat(crowd).noneMatch(CompletableFuture::isDone);
        loop.take().run();
        for (CompletableFuture<String> viewer : crowd) {
            assertThat(viewer.get()).contains("\"10.0.0.1\"");
        }
        assertThat(loop).isEmpty();
    }

    @Test
    void aJobPastTheLimitIsRefusedAndTheOthersRun() {
        CompletableFuture<Integer> first = occupyTheWorker();
        List<CompletableFuture<Integer>> waiting = IntStream.range(0, JobQueue.MAX_WAITING_JOBS)
                .mapToObj(key -> jobs.submit(key, () -> key))
                .toList();
        assertThatThrownBy(jobs.submit("one more", () -> 0)::get).hasMessageContaining("64 such requests");

        released.complete(-1);
        assertThat(first.join()).isEqualTo(-1);
        assertThat(waiting.stream().map(CompletableFuture::join)).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void aClientThatLeavesIsForgottenAndTakesNothingFromTheOthers() throws Exception {
        CompletableFuture<Integer> first = occupyTheWorker();
        CompletableFuture<Integer> leaving = jobs.submit("shared", () -> 7);
        CompletableFuture<Integer> staying = jobs.submit("shared", () -> 7);
        leaving.cancel(false);
        WeakReference<Object> left = new WeakReference<>(leaving);
        leaving = null;
        Host.await("nothing holds its future", () -> {
            System.gc();
            return left.get() == null;
        });

        released.complete(0);
        assertThat(List.of(first.get(), staying.get())).containsExactly(0, 7);
    }
}
