package org.starmesh.daemon.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.daemon.Client;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Log;

@Timeout(120)
class InternalErrorsTest {
    private static final String REFUSAL = "error internal error; the daemon's log has the cause\n";

    @TempDir
    Path folder;

    private static List<String> headlines(List<String> lines) {
        return lines.stream()
                .filter(line -> line.startsWith("starmesh: internal error"))
                .toList();
    }

    @Test
    void aBugOnTheLoopIsLoggedOnceWithItsCauseAndEveryClientGetsAShortError() throws Exception {
        try (Listeners listeners = new Listeners(folder)) {
            RuntimeException bug = new IllegalStateException("outer", new ArithmeticException("inner"));
            listeners.start(detail -> {
                throw bug;
            });
            for (String subject : List.of("status", "routes", "routes")) {
                assertThat(listeners
                                .toControl("starmesh/1 " + subject + " json\n")
                                .readToEnd())
                        .isEqualTo(REFUSAL);
            }
            for (String path : List.of("/health", "/metrics", "/map.json")) {
                assertThat(listeners.toHttp(Client.get(path)).readToEnd())
                        .startsWith("HTTP/1.1 500")
                        .doesNotContain("outer");
            }
            assertThat(headlines(listeners.logged)).hasSize(1);
            assertThat(listeners.logged)
                    .anyMatch(line -> line.contains("Caused by: java.lang.ArithmeticException: inner"));
        }
    }

    /** The snapshot has no routes to render, and the listeners have no executor for the serving thread to call. */
    @ParameterizedTest
    @CsvSource({"routes, JsonFormat", "reload, ControlConnection.perform"})
    void soIsABugOnAWorkerOrOnTheServingThread(String subject, String frame) throws Exception {
        Snapshot good = Examples.running();
        Snapshot broken =
                new Snapshot(good.mode(), 1, good.interfaces(), good.faults(), good.router(), null, good.topology());
        try (Listeners listeners = new Listeners(folder)) {
            listeners.start(detail -> broken);
            assertThat(listeners.toControl("starmesh/1 " + subject + " json\n").readToEnd())
                    .isEqualTo(REFUSAL);
            assertThat(headlines(listeners.logged)).singleElement().asString().contains("NullPointerException");
            assertThat(listeners.logged).anyMatch(line -> line.contains(frame));
            assertThat(listeners.toControl("starmesh/1 status json\n").readToEnd())
                    .startsWith("ok ");
        }
    }

    @Test
    void aRepeatedBugIsLoggedEachMinuteAndHidesNoOther() {
        List<String> lines = new ArrayList<>();
        AtomicLong nowMillis = new AtomicLong();
        InternalErrors errors = new InternalErrors(new Log(lines::add), nowMillis::get);
        for (long millis : new long[] {0, 1, InternalErrors.REPEAT_MILLIS - 1, InternalErrors.REPEAT_MILLIS}) {
            nowMillis.set(millis);
            errors.report(new IllegalStateException("at " + millis + " ms"));
        }
        errors.report(new IllegalStateException("elsewhere"));

        assertThat(headlines(lines))
                .satisfiesExactly(
                        first -> assertThat(first).contains("at 0 ms"),
                        again -> assertThat(again).contains("at 60000 ms"),
                        other -> assertThat(other).contains("elsewhere"));
    }
}
