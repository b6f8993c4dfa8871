package org.starmesh.daemon.run;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.starmesh.text.Names;

/**
 * Writes the log on a thread of its own, so that a full pipe cannot stall routing. Lines that do not fit in the queue
 * are counted and dropped.
 */
final class LogQueue implements Consumer<String> {
    static final int MAX_WAITING_CHARS = 256 << 10;

    private static final long FLUSH_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Queue<String> waiting = new ArrayDeque<>();
    private long waitingChars;
    private long lost;

    LogQueue(Consumer<String> out) {
        Thread writer = new Thread(
                () -> {
                    try {
                        while (true) {
                            out.accept(awaitLine());
                            removeLine();
                        }
                    } catch (InterruptedException stopped) {
                        Thread.currentThread().interrupt();
                    }
                },
                "starmesh-log");
        writer.setDaemon(true);
        writer.start();
    }

    @Override
    public synchronized void accept(String line) {
        if (!waiting.isEmpty() && (lost > 0 || waitingChars + line.length() > MAX_WAITING_CHARS)) {
            lost++;
        } else {
            add(line);
        }
    }

    /** Waits until all is written, but for a second at most. */
    synchronized void flush() {
        long endNanos = System.nanoTime() + FLUSH_NANOS;
        try {
            while (!waiting.isEmpty() && endNanos - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, endNanos - System.nanoTime());
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private void add(String line) {
        waiting.add(line);
        waitingChars += line.length();
        notifyAll();
    }

    /** The line stays in the queue while it is written, so that a flush waits for it. */
    private synchronized String awaitLine() throws InterruptedException {
        while (waiting.isEmpty()) {
            wait();
        }
        return waiting.element();
    }

    private synchronized void removeLine() {
        waitingChars -= waiting.remove().length();
        if (waiting.isEmpty() && lost > 0) {
            add("warning: the log was not being read, and lost " + Names.count(lost, "line"));
            lost = 0;
        }
        notifyAll();
    }
}
