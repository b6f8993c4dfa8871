package org.starmesh.sim.command;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiPredicate;
import org.starmesh.sim.Simulation;
import org.starmesh.sim.command.input.Experiment;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.scenario.ScenarioTooLargeException;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** Runs an experiment on every core that the memory allows, and says how far it has come. */
final class ExperimentRunner {

    /** In a proactive mode, each router holds about this much memory for every other router. */
    private static final long BYTES_PER_PAIR = 1300;

    private static final long SECOND_NANOS = 1_000_000_000;
    private static final long MIN_PROGRESS_GAP_NANOS = 3 * SECOND_NANOS;
    private static final long MAX_PROGRESS_GAP_NANOS = 30 * SECOND_NANOS;

    private final List<Experiment.Run> runs;
    private final Log log;
    private final LongAdder doneMillis = new LongAdder();
    private final long allMillis;
    private final long startedAt = System.nanoTime();
    private long nextProgressNanos = MIN_PROGRESS_GAP_NANOS;

    ExperimentRunner(List<Experiment.Run> runs, Log log) {
        this.runs = runs;
        this.log = log;
        allMillis = runs.stream()
                .map(run -> run.inCase().scenario())
                .mapToLong(scenario -> scenario.warmupMillis() + scenario.millis())
                .sum();
    }

    /**
     * The listener gets the results in the order of the runs, each as early as that allows. If it returns false, the
     * remaining runs are abandoned.
     */
    List<RunResult> run(BiPredicate<Experiment.Run, RunResult> listener) throws Failure {
        ExecutorService pool = Executors.newFixedThreadPool(threads(), work -> {
            Thread thread = new Thread(work, "simulation");
            thread.setDaemon(true);
            return thread;
        });
        try {
            List<Future<RunResult>> futures = runs.stream()
                    .map(run -> pool.submit(
                            () -> Simulation.run(run.inCase().scenario(), run.mode(), run.seed(), doneMillis::add)))
                    .toList();
            List<RunResult> results = new ArrayList<>();
            for (int i = 0; i < runs.size(); i++) {
                results.add(await(futures.get(i), i));
                if (!listener.test(runs.get(i), results.get(i))) {
                    break;
                }
            }
            return results;
        } finally {
            pool.shutdownNow();
        }
    }

    private int threads() throws Failure {
        long needed = runs.stream()
                .filter(run -> !run.mode().isOnDemand())
                .mapToLong(run -> BYTES_PER_PAIR
                        * run.inCase().scenario().nodes()
                        * run.inCase().scenario().nodes())
                .max()
                .orElse(1);
        long heap = Runtime.getRuntime().maxMemory();
        if (needed > heap) {
            throw new Failure(
                    "a run needs about " + (needed >> 20) + " MB of memory, and the JVM may take " + (heap >> 20),
                    Experiment.MORE_MEMORY_ADVICE);
        }
        return (int) Math.max(1, Math.min(Runtime.getRuntime().availableProcessors(), heap / needed / 2));
    }

    private RunResult await(Future<RunResult> future, int done) throws Failure {
        while (true) {
            try {
                return future.get(nextProgressNanos - (System.nanoTime() - startedAt), TimeUnit.NANOSECONDS);
            } catch (TimeoutException stillRunning) {
                tellProgress(done);
            } catch (InterruptedException interrupted) {
                Thread.currentThread().interrupt();
                throw new Failure("the simulation was interrupted", "run it again");
            } catch (ExecutionException failed) {
                if (failed.getCause() instanceof ScenarioTooLargeException tooLarge) {
                    throw new Failure(String.valueOf(tooLarge.getMessage()), tooLarge.remedy());
                } else if (failed.getCause() instanceof OutOfMemoryError) {
                    throw new Failure("the simulation ran out of memory", Experiment.MORE_MEMORY_ADVICE);
                }
                Experiment.Run run = runs.get(done);
                throw new IllegalStateException("mode " + run.mode() + ", seed " + run.seed(), failed);
            }
        }
    }

    private void tellProgress(int done) {
        long elapsed = System.nanoTime() - startedAt;
        nextProgressNanos = elapsed + Math.min(MAX_PROGRESS_GAP_NANOS, Math.max(MIN_PROGRESS_GAP_NANOS, elapsed / 4));
        log.info("after " + elapsed / SECOND_NANOS + " s: " + doneMillis.sum() / 1000 + " of " + allMillis / 1000
                + " simulated seconds (" + 100 * doneMillis.sum() / allMillis + "%)"
                + (runs.size() == 1 ? "" : ", " + done + " of " + runs.size() + " runs"));
    }
}
