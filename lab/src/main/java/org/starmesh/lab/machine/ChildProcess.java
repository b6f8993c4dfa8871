package org.starmesh.lab.machine;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A process that the lab started. Its output goes to files, so it never blocks on a full pipe. */
public record ChildProcess(List<String> command, Process process, Path outFile, Path errFile) {
    private static final Duration DEFAULT_LIMIT = Duration.ofSeconds(60);

    public String out() {
        return read(outFile);
    }

    public String err() {
        return read(errFile);
    }

    public int awaitExit() {
        return awaitExit(DEFAULT_LIMIT);
    }

    public int awaitExit(Duration limit) {
        try {
            if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
                process.destroyForcibly();
                throw new LabException("`" + this + "` did not end within " + limit.toSeconds() + " s");
            }
            return process.exitValue();
        } catch (InterruptedException e) {
            throw Wait.interrupted();
        }
    }

    /** Waits for the process to end, and returns its standard output. Throws if its status is not 0. */
    public String result() {
        if (awaitExit() != 0) {
            throw failure();
        }
        return out();
    }

    /** Describes a process that has ended, by its status and its last lines of output. */
    public LabException failure() {
        List<String> lines = (out() + err()).lines().toList();
        String lastLines = String.join("\n", lines.subList(Math.max(0, lines.size() - 4), lines.size()));
        return new LabException("`" + this + "` ended with status " + process.exitValue() + ": " + lastLines);
    }

    @Override
    public String toString() {
        return String.join(" ", command);
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new LabException("cannot read a command's output", e);
        }
    }
}
