package org.starmesh.text;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.starmesh.text.LogLevels.Level;
import org.starmesh.text.LogLevels.Topic;

/**
 * The operator's log. Each message becomes one line, whatever characters it holds, and keys are hidden. Any thread may
 * write.
 *
 * <p>Each instance writes about one topic. Those made by {@link #about} share their output and their levels.
 */
public final class Log {
    private final Consumer<String> lines;
    private final AtomicReference<LogLevels> levels;
    private final Topic topic;

    public Log(Consumer<String> lines) {
        this(lines, new AtomicReference<>(LogLevels.DEFAULT), Topic.DAEMON);
    }

    private Log(Consumer<String> lines, AtomicReference<LogLevels> levels, Topic topic) {
        this.lines = lines;
        this.levels = levels;
        this.topic = topic;
    }

    public Log about(Topic other) {
        return new Log(lines, levels, other);
    }

    /** Takes effect at once, for every topic. */
    public void setLevels(LogLevels changed) {
        levels.set(changed);
    }

    public boolean shows(Level level) {
        return Objects.requireNonNull(levels.get()).shows(topic, level);
    }

    /** The text is built only if it will be shown. */
    public void debug(Supplier<String> text) {
        if (shows(Level.DEBUG)) {
            write("debug: " + Names.of(topic) + ": " + text.get());
        }
    }

    public void info(String text) {
        if (shows(Level.INFO)) {
            write(text);
        }
    }

    public void warn(String text) {
        if (shows(Level.WARNING)) {
            write("warning: " + text);
        }
    }

    /** Errors are shown at every level. */
    public void error(String text) {
        write("starmesh: " + text);
    }

    public void error(Failure failure) {
        failure.details().forEach(this::write);
        error(failure.text());
    }

    /** Reports a fault in starmesh itself, with every stack frame, cause and suppressed exception. */
    public void internalError(Throwable bug) {
        error("internal error: " + bug + "; please report this line and the stack trace below it");
        StringWriter trace = new StringWriter();
        bug.printStackTrace(new PrintWriter(trace));
        trace.toString().lines().forEach(each -> error("  " + each.replace("\t", "  ")));
    }

    private void write(String text) {
        lines.accept(line(text));
    }

    public static String line(String text) {
        return printable(Secrets.hide(text));
    }

    public static String printable(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char each = text.charAt(i);
            safe.append(Character.isISOControl(each) || each == '\u2028' || each == '\u2029' ? '?' : each);
        }
        return safe.toString();
    }
}
