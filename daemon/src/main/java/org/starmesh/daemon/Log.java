package org.starmesh.daemon;

import java.util.function.Consumer;

/** The operator's log: one line for each message, whatever the message holds, and never a key. Any thread may write. */
final class Log {
    private final Consumer<String> lines;

    Log(Consumer<String> lines) {
        this.lines = lines;
    }

    void info(String text) {
        lines.accept(line(text));
    }

    void warn(String text) {
        info("warning: " + text);
    }

    void error(String text) {
        info("starmesh: " + text);
    }

    void error(Failure failure) {
        failure.details().forEach(this::info);
        error(failure.text());
    }

    static String line(String text) {
        return printable(Secrets.hide(text));
    }

    static String printable(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char each = text.charAt(i);
            safe.append(Character.isISOControl(each) || each == '\u2028' || each == '\u2029' ? '?' : each);
        }
        return safe.toString();
    }
}
