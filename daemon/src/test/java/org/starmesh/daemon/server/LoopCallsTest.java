package org.starmesh.daemon.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.starmesh.daemon.Host;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

@Timeout(120)
class LoopCallsTest {
    private static final String NO_ANSWER = "the routing loop does not answer";

    private final BlockingQueue<Runnable> loop = new LinkedBlockingQueue<>();
    private final List<String> logged = new CopyOnWriteArrayList<>();
    private final Log log = new Log(logged::add);
    private final CompletableFuture<Boolean> begun = new CompletableFuture<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();

    /** A loop on its own thread, which has begun the job by the time that the caller starts to wait. */
    private final Executor promptLoop = task -> {
        new Thread(task).start();
        begun.join();
    };

    private void stall() {
        begun.complete(true);
        released.join();
    }

    @Test
    void callsThatTimedOutLeaveOneTaskOnTheLoopAndNeverRun() {
        LoopCalls calls = new LoopCalls(loop::add, Duration.ofMillis(200), log);
        List<Integer> ran = new CopyOnWriteArrayList<>();
        // If each call had a time-out of its own, these would outlast the test's.
        for (int i = 0; i < 1000; i++) {
            assertThatThrownBy(() -> calls.change(() -> ran.add(1))).hasMessage(NO_ANSWER);
            assertThatThrownBy(() -> calls.read(() -> ran.add(2))).hasMessage(NO_ANSWER);
        }
        assertThat(loop).hasSize(1);

        loop.remove().run();
        assertThat(loop).isEmpty();
        assertThat(ran).isEmpty();
    }

    @Test
    void aUsersMistakeReachesTheCallerAndIsNotLoggedAsABug() throws Exception {
        LoopCalls calls = new LoopCalls(Runnable::run, log);
        Failure mistake = new Failure("no node is named barm", "check the name");

        assertThat(calls.<String>lookUp(() -> "barn")).isEqualTo("barn");
        assertThatThrownBy(() -> calls.lookUp(() -> {
                    throw mistake;
                }))
                .isSameAs(mistake);
        assertThat(logged).isEmpty();
    }

    @Test
    void aChangeThatTheLoopHasBegunIsAwaitedPastTheTimeOut() throws Exception {
        LoopCalls calls = new LoopCalls(promptLoop, Duration.ZERO, log);
        FutureTask<String> change = new FutureTask<>(() -> calls.change(() -> {
            stall();
            return "done";
        }));
        new Thread(change).start();
        begun.get();
        assertThatThrownBy(() -> calls.read(() -> "later")).hasMessage(NO_ANSWER);

        released.complete(true);
        assertThat(change.get()).isEqualTo("done");
    }

    @Test
    void aReadThatHangsIsAbandonedAndItsBugIsStillLogged() throws Exception {
        LoopCalls calls = new LoopCalls(promptLoop, Duration.ZERO, log);
        assertThatThrownBy(() -> calls.read(() -> {
                    stall();
                    throw new IllegalStateException("late");
                }))
                .hasMessage(NO_ANSWER);

        released.complete(true);
        Host.await("the bug is logged", () -> logged.toString().contains("IllegalStateException: late"));
    }
}
