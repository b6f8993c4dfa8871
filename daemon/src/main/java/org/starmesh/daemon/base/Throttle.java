package org.starmesh.daemon.base;

import java.util.function.Consumer;

/** Limits one kind of log line to a few a minute. The next line that passes says how many were left out. */
public final class Throttle {
    static final long WINDOW_MILLIS = 60_000;

    private final int linesPerWindow;
    private final Clock clock;
    private final Consumer<String> lines;
    private long windowEndMillis;
    private int written;
    private long leftOut;

    public Throttle(int linesPerWindow, Clock clock, Consumer<String> lines) {
        this.clock = clock;
        this.linesPerWindow = linesPerWindow;
        this.lines = lines;
    }

    public void log(String text) {
        long nowMillis = clock.nowMillis();
        if (nowMillis >= windowEndMillis) {
            windowEndMillis = nowMillis + WINDOW_MILLIS;
            written = 0;
        }
        if (written == linesPerWindow) {
            leftOut++;
            return;
        }
        written++;
        lines.accept(leftOut == 0 ? text : text + " (" + leftOut + " more such lines were left out)");
        leftOut = 0;
    }
}
