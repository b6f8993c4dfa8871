package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.daemon.status.Health;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.NotifySocket;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels;

class SystemdNotifierTest {
    private static final long HOUR = 3_600_000;

    private final List<String> sent = new ArrayList<>();
    private final List<String> logged = new ArrayList<>();
    private final SystemdNotifier supervisor =
            new SystemdNotifier(this::receive, () -> {}, 60_000, () -> this.nowMillis, new Log(logged::add));
    private boolean unreachable;
    private long nowMillis;

    private void receive(String lines) throws KernelException {
        if (unreachable) {
            try (NotifySocket socket = NotifySocket.open("/dev/null/nobody")) {
                socket.send(lines);
            }
        }
        sent.add(lines);
    }

    private long turn(long atMillis, String status) {
        nowMillis = atMillis;
        return supervisor.afterTurn(HOUR, () -> new Health(true, status));
    }

    @Test
    void theFirstTurnSaysReadyAndAnIdleLoopWakesInTimeToFeedTheWatchdog() {
        assertThat(turn(-5, "alone")).isEqualTo(30_000);
        assertThat(turn(29_995, "alone")).isEqualTo(30_000);
        assertThat(sent).containsExactly("READY=1\nSTATUS=alone\nWATCHDOG=1\n", "WATCHDOG=1\n");
    }

    @Test
    void aLoopThatWakesForItsHellosNeedsNoOtherWakeUp() {
        for (long now = 0; now < HOUR; now += 20_000) {
            assertThat(turn(now, "alone")).isGreaterThan(20_000);
        }
    }

    @Test
    void aBusyLoopReportsOnceASecondAndItsLastChangeIsNotLost() {
        for (long now = 0; now < 2500; now++) {
            turn(now, "at " + now);
        }
        assertThat(turn(2500, "settled")).isEqualTo(500);
        turn(3000, "settled");
        assertThat(sent.subList(1, sent.size()))
                .containsExactly("STATUS=at 1000\n", "STATUS=at 2000\n", "STATUS=settled\n");
    }

    @Test
    void whatCouldNotBeSentIsSentAgain() {
        unreachable = true;
        long waitMillis = turn(0, "alone");
        unreachable = false;
        turn(waitMillis, "alone");
        assertThat(waitMillis).isEqualTo(1000);
        assertThat(sent).containsExactly("READY=1\nSTATUS=alone\nWATCHDOG=1\n");
        assertThat(logged).hasSize(1);
    }

    @Test
    void withoutAUsableSocketTheLoopIsLeftAlone() {
        for (Map<String, String> environment :
                List.of(Map.<String, String>of(), Map.of("NOTIFY_SOCKET", "vsock:2:1"))) {
            try (SystemdNotifier none = SystemdNotifier.open(environment, new Log(logged::add))) {
                assertThat(none.afterTurn(HOUR, () -> new Health(true, "alone")))
                        .isEqualTo(HOUR);
            }
        }
        assertThat(logged).singleElement().asString().contains("NOTIFY_SOCKET=vsock:2:1");
    }

    @Test
    void anotherProcesssWatchdogIsNotFed() {
        assertThat(SystemdNotifier.watchdogMillis(Map.of("WATCHDOG_USEC", "5000000")))
                .isEqualTo(5000);
        assertThat(SystemdNotifier.watchdogMillis(Map.of("WATCHDOG_USEC", "5000000", "WATCHDOG_PID", "0")))
                .isEqualTo(SystemdNotifier.watchdogMillis(Map.of()));
    }

    @Test
    void theJournalGetsEachLinesPriority() {
        Log log = new Log(line -> logged.add(SystemdJournal.withPriority(line)));
        log.info("neighbor fe80::1:2: up");
        log.warn("odd");
        log.setLevels(new LogLevels(LogLevels.Level.DEBUG, Map.of()));
        log.debug(() -> "why");
        log.error(new Failure("it is wrong", "see above", List.of("/etc/a b.toml:3:1: unknown key")));
        log.info("<0>forged");
        assertThat(logged).map(line -> line.substring(0, 3)).containsExactly("<6>", "<4>", "<7>", "<3>", "<3>", "<6>");
    }

    @Test
    void aRedirectedStreamIsNotTakenForTheJournal(@TempDir Path folder) throws IOException {
        Path file = Files.createFile(folder.resolve("log"));
        String identity = Files.getAttribute(file, "unix:dev") + ":" + Files.getAttribute(file, "unix:ino");
        assertThat(SystemdJournal.isStream(identity, file)).isTrue();
        assertThat(SystemdJournal.isStream(identity, folder)).isFalse();
    }
}
