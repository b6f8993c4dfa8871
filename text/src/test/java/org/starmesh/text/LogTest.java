package org.starmesh.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.text.LogLevels.Topic;
import org.starmesh.text.input.Values;

class LogTest {
    private final List<String> lines = new ArrayList<>();
    private final Log log = new Log(lines::add);

    private static void writeAtEachLevel(Log to) {
        to.debug(() -> "d");
        to.info("i");
        to.warn("w");
        to.error("e");
    }

    @Test
    void showsAllButDebugByDefault() {
        writeAtEachLevel(log);
        assertThat(lines).containsExactly("i", "warning: w", "starmesh: e");
    }

    @Test
    void aTopicMayHaveItsOwnLevelAndAChangeReachesLogsMadeBeforeIt() throws Failure {
        Log links = log.about(Topic.LINK);
        log.setLevels(Values.logLevels(" Link = DEBUG , error"));
        writeAtEachLevel(log.about(Topic.ROUTE));
        assertThat(lines).containsExactly("starmesh: e");
        lines.clear();
        writeAtEachLevel(links);
        assertThat(lines).containsExactly("debug: link: d", "i", "warning: w", "starmesh: e");
    }

    @Test
    void theDetailsOfAnErrorAreShownAtEveryLevel() throws Failure {
        log.setLevels(Values.logLevels("error"));
        log.error(new Failure("bad", "mend it", List.of("a.toml:1:1: here")));
        assertThat(lines).containsExactly("a.toml:1:1: here", "starmesh: bad; mend it");
    }

    @Test
    void levelsAreWrittenAsTheyAreRead() throws Failure {
        assertThat(Values.logLevels("route=debug,link=error")).hasToString("info,link=error,route=debug");
    }

    @Test
    void aMistakeInTheLevelsGetsASuggestion() {
        assertThatThrownBy(() -> Values.logLevels("warn")).hasMessageContaining("did you mean 'warning'?");
        assertThatThrownBy(() -> Values.logLevels("lnk=debug")).hasMessageContaining("did you mean 'link'?");
        assertThatThrownBy(() -> Values.logLevels("info,")).hasMessageContaining("error, warning, info, debug");
    }

    @Test
    void anInternalErrorKeepsEveryFrameAndCause() {
        IOException cause = new IOException("the root\nwarning: forged");
        RuntimeException bug = new IllegalStateException("outer", cause);
        bug.addSuppressed(new ArithmeticException("while closing"));
        log.internalError(bug);
        assertThat(lines.get(0)).startsWith("starmesh: internal error: java.lang.IllegalStateException: outer");
        assertThat(lines).allMatch(line -> line.startsWith("starmesh: "));
        assertThat(String.join("\n", lines))
                .contains("Caused by: java.io.IOException: the root", "Suppressed: java.lang.ArithmeticException");
        for (StackTraceElement frame : bug.getStackTrace()) {
            assertThat(lines).anyMatch(line -> line.endsWith("at " + frame));
        }
    }
}
