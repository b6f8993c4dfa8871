package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.starmesh.daemon.Host;

@Timeout(120)
class LogQueueTest {
    @Test
    void aReaderThatStallsHoldsUpNobodyAndIsToldWhatItLost() throws Exception {
        CompletableFuture<Void> reading = new CompletableFuture<>();
        List<String> read = new CopyOnWriteArrayList<>();
        LogQueue queue = new LogQueue(line -> {
            reading.join();
            read.add(line);
        });
        int fitting = LogQueue.MAX_WAITING_CHARS / 1024;
        for (int i = 0; i < fitting + 700; i++) {
            queue.accept("x".repeat(1024));
        }
        queue.flush();
        assertThat(read).isEmpty();

        reading.complete(null);
        Host.await("all is read", () -> read.size() > fitting);
        queue.accept("later");
        Host.await("the log goes on", () -> read.contains("later"));
        assertThat(read)
                .hasSize(fitting + 2)
                .endsWith("warning: the log was not being read, and lost 700 lines", "later");
    }
}
