package org.starmesh.sim;

import java.util.PriorityQueue;

/** Virtual time. Tasks due at one instant run in the order in which they were added. */
final class Scheduler {
    /** More tasks than this at one instant means a router that never lets time pass. */
    private static final int MOST_TASKS_PER_INSTANT = 5_000_000;

    private record Task(long at, long order, Runnable work) implements Comparable<Task> {
        @Override
        public int compareTo(Task other) {
            return at != other.at ? Long.compare(at, other.at) : Long.compare(order, other.order);
        }
    }

    private final PriorityQueue<Task> tasks = new PriorityQueue<>();
    private long now;
    private long added;

    long now() {
        return now;
    }

    void at(long millis, Runnable work) {
        tasks.add(new Task(Math.max(now, millis), added++, work));
    }

    void after(long millis, Runnable work) {
        at(now + millis, work);
    }

    void runFor(long millis) {
        long end = now + millis;
        int atThisInstant = 0;
        while (!tasks.isEmpty() && tasks.element().at() <= end) {
            Task task = tasks.remove();
            atThisInstant = task.at() == now ? atThisInstant + 1 : 0;
            if (atThisInstant > MOST_TASKS_PER_INSTANT) {
                throw new IllegalStateException("time stands still at " + now + " ms");
            }
            now = task.at();
            task.work().run();
        }
        now = end;
    }
}
