package org.starmesh.text;

import java.util.function.Consumer;

/** The operator's log: one line for each message, whatever the message holds, and never a key. Any thread may write. */
public final class Log {
    private final Consumer<String> lines;

    public Log(Consumer<String> lines) {
        this.lines = lines;
    }

    public void info(String text) {
        lines.accept(line(text));
    }

    public void warn(String text) {
        info("warning: " + text);
    }

    public void error(String text) {
        info("starmesh: " + text);
    }

    public void error(Failure failure) {
        failure.details().forEach(this::info);
        error(failure.text());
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
