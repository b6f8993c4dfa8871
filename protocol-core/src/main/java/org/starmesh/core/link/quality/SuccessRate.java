package org.starmesh.core.link.quality;

/**
 * Estimates the share of trials that succeed. Its memory is long, so that noise averages out. It drops that memory when
 * the latest trials are too unlikely to be noise. Unlikeliness is in nats: an outcome with chance p has -ln p.
 */
final class SuccessRate {
    private static final int MEMORY_TRIALS = 256;
    private static final int[] RECENT_WINDOWS = {16, 48};

    /** The memory is dropped if a recent window is this unlikely, which happens by chance about once in a million. */
    private static final double SURPRISE_NATS = 13;

    /** The memory is dropped after a run of successes this unlikely, which happens by chance about once in 160,000. */
    private static final double RECOVERED_NATS = 12;

    private static final int DEGRADED_WINDOW = 32;
    private static final int DEGRADED_FAILURES = 4;
    private static final int FIRST_MILESTONE = 24;
    private static final int LAST_MILESTONE = 96;
    private static final int FRESH_TRIALS = 48;
    private static final int MIN_PERFECT_TRIALS = 24;
    private static final double PERFECT_FAILURE_SHARE = 0.015;

    /**
     * Below this share of failures the estimate becomes exactly 1. That last step is too small to pass
     * {@link #MIN_MOVE}.
     */
    private static final double RECOVERED_FAILURE_SHARE = 0.005;

    private static final double MOVE_SIGMAS = 2;
    private static final double MIN_MOVE = 0.04;

    /** Assumed successes before the first trial, so that one early loss does not make a link look bad. */
    private static final double PRIOR = 2;

    private long added;
    private double trials;
    private double successes;

    /** A bit for each of the last 64 trials, the latest lowest, that is set for a failure. */
    private long recentFailures;

    private double steady = 1;

    /**
     * For this many more trials {@link #steady} follows every move. After a change it would otherwise stop half way.
     */
    private int unsteadyTrials;

    void add(boolean success) {
        double kept = Math.min(1, (MEMORY_TRIALS - 1) / Math.max(1, trials));
        added++;
        trials = trials * kept + 1;
        successes = successes * kept + (success ? 1 : 0);
        recentFailures = (recentFailures << 1) | (success ? 0 : 1);
        forgetIfSurprised();
        forgetIfDegraded();
        forgetIfRecovered();
        follow();
    }

    /** Adds the failures spread evenly among the successes, since their true order is unknown. */
    void add(long succeeded, long failed) {
        long total = succeeded + failed;
        long counted = Math.min(total, MEMORY_TRIALS);
        double share = (double) succeeded / Math.max(1, total);
        for (int i = 0; i < counted; i++) {
            add(Math.round((i + 1) * share) > Math.round(i * share));
        }
    }

    void startFrom(double share, int weight) {
        trials = weight;
        successes = share * weight;
        recentFailures = 0;
        for (int i = 0; i < Long.SIZE; i++) {
            recentFailures = (recentFailures << 1) | (Math.round((i + 1) * share) > Math.round(i * share) ? 0 : 1);
        }
        steady = share;
    }

    /**
     * Turns a failure into a success, as for a hello that was only reordered. {@code ago} is 0 for the latest trial.
     * Returns false if that trial was not counted as a failure.
     */
    boolean correctToSuccess(int ago) {
        if (ago < Long.SIZE && ago < trials && (recentFailures & (1L << ago)) != 0) {
            recentFailures &= ~(1L << ago);
            successes = Math.min(trials, successes + 1);
            follow();
            return true;
        }
        return false;
    }

    /** The estimate, held still while its movement could be noise. Never zero. */
    double steady() {
        return steady;
    }

    /** The estimate itself, which moves with every trial. */
    double mean() {
        return (successes + PRIOR) / (trials + PRIOR);
    }

    /**
     * An estimate that starts at one half, and so is low while there are few trials. It decides how long to keep
     * trying.
     */
    double cautious() {
        return (successes + 1) / (trials + 2);
    }

    boolean isYoung() {
        return added <= LAST_MILESTONE;
    }

    double trials() {
        return trials;
    }

    private void forgetIfSurprised() {
        for (int window : RECENT_WINDOWS) {
            if (trials > window) {
                int recent = window - Long.bitCount(recentFailures & ((1L << window) - 1));
                if (window * divergence((double) recent / window, cautious()) > SURPRISE_NATS) {
                    trials = window;
                    successes = recent;
                }
            }
        }
    }

    /**
     * A few failures after a nearly perfect history mean a change, so only the trials since the first of them are kept.
     */
    private void forgetIfDegraded() {
        long failures = recentFailures & ((1L << DEGRADED_WINDOW) - 1);
        int count = Long.bitCount(failures);
        int since = Long.SIZE - Long.numberOfLeadingZeros(failures);
        double before = trials - since;
        if (count == DEGRADED_FAILURES
                && before >= MIN_PERFECT_TRIALS
                && trials - successes - count < PERFECT_FAILURE_SHARE * before) {
            trials = since;
            successes = since - count;
            unsteadyTrials = FRESH_TRIALS - since;
        }
    }

    /** A run of successes that is too long for chance means a change, so only that run is kept. */
    private void forgetIfRecovered() {
        int run = Long.numberOfTrailingZeros(recentFailures);
        if (run < trials
                && -run * Math.log((Math.max(0, successes - run) + PRIOR) / (trials - run + PRIOR)) > RECOVERED_NATS) {
            trials = run;
            successes = run;
        }
    }

    private void follow() {
        double estimate = mean();
        unsteadyTrials = Math.max(0, unsteadyTrials - 1);
        if (estimate > 1 - RECOVERED_FAILURE_SHARE) {
            steady = 1;
        } else if (unsteadyTrials > 0
                || isMilestone()
                || Math.abs(estimate - steady) > Math.max(MIN_MOVE, MOVE_SIGMAS * sigma(estimate, trials + PRIOR))) {
            steady = estimate;
        }
    }

    /**
     * A young estimate is adopted each time that its trials have doubled. It would otherwise stay at its first, rough
     * value.
     */
    private boolean isMilestone() {
        return isYoung() && added % FIRST_MILESTONE == 0 && Long.bitCount(added / FIRST_MILESTONE) == 1;
    }

    /**
     * The Kullback-Leibler divergence: how unlikely, in nats for each trial, the share seen is if the expected share is
     * true.
     */
    private static double divergence(double seen, double expected) {
        double bounded = Math.max(0.02, Math.min(0.98, expected));
        return (seen == 0 ? 0 : seen * Math.log(seen / bounded))
                + (seen == 1 ? 0 : (1 - seen) * Math.log((1 - seen) / (1 - bounded)));
    }

    private static double sigma(double share, double count) {
        return Math.sqrt(Math.max(0.05, share * (1 - share)) / count);
    }
}
