package org.starmesh.daemon.base;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Threads for work that must stay off the loop. */
public final class Workers {
    private static final long IDLE_SECONDS = 5;

    private Workers() {}

    /** One thread, which exists only while there is work. A task that finds the queue full is rejected. */
    public static ThreadPoolExecutor onDemand(String name, int maxWaiting) {
        ThreadPoolExecutor worker = new ThreadPoolExecutor(
                1, 1, IDLE_SECONDS, TimeUnit.SECONDS, new ArrayBlockingQueue<>(maxWaiting), task -> {
                    Thread thread = new Thread(task, "starmesh-" + name);
                    thread.setDaemon(true);
                    return thread;
                });
        worker.allowCoreThreadTimeOut(true);
        return worker;
    }
}
