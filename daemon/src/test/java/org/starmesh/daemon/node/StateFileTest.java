package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.RouterId;
import org.starmesh.text.Log;

class StateFileTest {
    @TempDir
    Path folder;

    private final List<String> lines = Collections.synchronizedList(new ArrayList<>());

    /** Returns the epoch that the run started with. */
    private long runAndSave(Path directory, long epoch) {
        try (StateFile state = StateFile.open(directory, new Log(lines::add))) {
            long found = state.epoch();
            state.save(epoch);
            state.save(epoch);
            return found;
        }
    }

    @Test
    void theEpochSurvivesARestart() {
        Path directory = folder.resolve("not/yet/there");
        assertThat(runAndSave(directory, 7)).isZero();
        assertThat(runAndSave(directory, 8)).isEqualTo(7);
        assertThat(directory.toFile().list()).containsExactly("state");
        assertThat(lines).isEmpty();
    }

    @Test
    void anIdIsStoredWithoutAnEpochAndOnlyWhenItChanges() throws IOException {
        RouterId id = new RouterId(0x0a000001);
        try (StateFile state = StateFile.open(folder, new Log(lines::add))) {
            state.useId(id);
        }
        Path file = Files.setLastModifiedTime(folder.resolve("state"), FileTime.fromMillis(0));
        try (StateFile state = StateFile.open(folder, new Log(lines::add))) {
            assertThat(state.id()).contains(id);
            state.useId(id);
        }
        assertThat(Files.getLastModifiedTime(file).toMillis()).isZero();
        assertThat(lines).isEmpty();
    }

    /** The JDK's flight recorder sees each fsync. */
    @Test
    void theFileIsSyncedAndThenItsFolder(@TempDir Path scratch) throws IOException {
        Path events = scratch.resolve("events.jfr");
        try (Recording recording = new Recording()) {
            recording.enable("jdk.FileForce").withoutThreshold();
            recording.start();
            try (StateFile state = StateFile.open(folder, new Log(lines::add))) {
                state.save(7);
            }
            recording.dump(events);
        }
        assertThat(RecordingFile.readAllEvents(events))
                .extracting(event -> event.getString("path"))
                .containsSubsequence(folder.resolve("state.new").toString(), folder.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileThatAnEditorSavedReadsLikeACleanOne(String encoding) throws IOException {
        Files.writeString(
                folder.resolve("state"), "\ufeffStarmesh-State 1\r\n\r\nEPOCH  42 \r\n", Charset.forName(encoding));
        assertThat(runAndSave(folder, 43)).isEqualTo(42);
        assertThat(lines).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "\0\0\0\0",
                "starmesh-state 1\n",
                "starmesh-state 1\nepoch -1",
                "starmesh-state 1\nepoch 999999999999999999"
            })
    void aDamagedFileEarnsOneWarningAndIsReplaced(String contents) throws IOException {
        Files.writeString(folder.resolve("state"), contents);
        assertThat(runAndSave(folder, 5)).isZero();
        assertThat(runAndSave(folder, 6)).isEqualTo(5);
        assertThat(lines).singleElement().asString().contains("damaged");
    }

    @Test
    void aNewerReleasesFileIsLeftAlone() throws IOException {
        Path file = Files.writeString(folder.resolve("state"), "starmesh-state 2\nepoch 9\n");
        assertThat(runAndSave(folder, 5)).isZero();
        assertThat(file).hasContent("starmesh-state 2\nepoch 9\n");
        assertThat(lines).singleElement().asString().contains("version 2", "left as it is");
    }

    @Test
    void aFolderThatCannotBeWrittenEarnsOneWarning() throws IOException {
        assertThat(runAndSave(Files.createFile(folder.resolve("a file")), 5)).isZero();
        assertThat(lines).singleElement().asString().contains("cannot keep state", "--state-dir");
    }
}
