package org.starmesh.daemon.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.text.command.Output;

/**
 * Prefixes each log line with its syslog priority, such as {@code <4>}. The journal reads the prefix and removes it.
 */
public final class SystemdJournal {
    private SystemdJournal() {}

    public static Consumer<String> standardError() {
        return isStream(System.getenv("JOURNAL_STREAM"), Path.of("/proc/self/fd/2"))
                ? line -> Output.print(System.err, withPriority(line) + "\n")
                : line -> Output.print(System.err, line + "\n");
    }

    /** JOURNAL_STREAM is inherited even if standard error was redirected, so it is compared with the real stream. */
    static boolean isStream(@Nullable String deviceAndInode, Path stream) {
        if (deviceAndInode == null) {
            return false;
        }
        try {
            Map<String, Object> file = Files.readAttributes(stream, "unix:dev,ino");
            return deviceAndInode.equals(file.get("dev") + ":" + file.get("ino"));
        } catch (IOException unknown) {
            return false;
        }
    }

    /** Errors begin with the program's name, or with their place in a file. */
    static String withPriority(String line) {
        if (line.startsWith("warning: ")) {
            return "<4>" + line;
        }
        if (line.startsWith("debug: ")) {
            return "<7>" + line;
        }
        boolean error = line.startsWith("starmesh: ") || line.matches("(/[^:]*|[^\\s:]+):\\d+:\\d+: .*");
        return (error ? "<3>" : "<6>") + line;
    }
}
