package org.starmesh.sim.network;

import java.util.PriorityQueue;

/** Virtual time, in milliseconds unless a name says otherwise. Tasks due at one instant run in the order in which they were added. */
public final class Scheduler {
    /** More tasks than this at one instant mean that a router keeps asking to be woken at once. */
    private static final int MAX_TASKS_PER_INSTANT = 5_000_000;

    private record Task(long micros, long order, Runnable work) implements Comparable<Task> {
        @Override
        public int compareTo(Task other) {
            return micros != other.micros ? Long.compare(micros, other.micros) : Long.compare(order, other.order);
        }
    }

    private final PriorityQueue<Task> tasks = new PriorityQueue<>();
    private long micros;
    private long added;

    public long now() {
        return micros / 1000;
    }

    public long micros() {
        return micros;
    }

    public void atMicros(long time, Runnable work) {
        tasks.add(new Task(Math.max(micros, time), added++, work));
    }

    void at(long millis, Runnable work) {
        atMicros(1000 * millis, work);
    }

    public void after(long millis, Runnable work) {
        atMicros(micros + 1000 * millis, work);
    }

    public void runFor(long millis) {
        long end = micros + 1000 * millis;
        int atThisInstant = 0;
        while (!tasks.isEmpty() && tasks.element().micros() <= end) {
            Task task = tasks.remove();
            atThisInstant = task.micros() == micros ? atThisInstant + 1 : 0;
            if (atThisInstant > MAX_TASKS_PER_INSTANT) {
                throw new IllegalStateException("time stands still at " + now() + " ms");
            }
            micros = task.micros();
            task.work().run();
        }
        micros = end;
    }
}
