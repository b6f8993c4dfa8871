package org.starmesh.core.link.timing;

import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.starmesh.core.output.Budget;
import org.starmesh.core.speed.BaseRtt;

/** How long things take on one link. Every timer that waits for the neighbor is set from it. */
public final class LinkTiming {
    public static final int PROBE_AND_ANSWER_BYTES = 120;

    /** A neighbor's daemon may need this long to get round to an answer. */
    private static final long MIN_RETRY_MILLIS = 200;

    private static final long LOSSY_RETRY_MILLIS = 1000;
    private static final long CLEAN_RETRY_MILLIS = 4000;
    private static final long MAX_ROUND_TRIP_MILLIS = 10_000;
    private static final long MAX_GUESS_MILLIS = 1000;
    private static final long QUEUEING_MILLIS = 5;
    private static final int QUEUED_BYTES = 2000;
    private static final int GREETING_BYTES = 80;
    private static final double MEMORY = 0.8;
    private static final double BACK_OFF = 1.4;

    private final Budget budget;
    private final Backlog backlog;
    private final BooleanSupplier losesFrames;
    private final RandomGenerator random;
    private final BaseRtt baseRtt = new BaseRtt();

    /** Of a probe. Like the next, it rises at once and falls slowly. */
    private double roundTripMillis;

    /** Of anything that the neighbor has answered. */
    private double answerMillis;

    private long minRttMillis = MAX_ROUND_TRIP_MILLIS;
    private long lastGreetingMillis;
    private boolean isProbed;

    public LinkTiming(Budget budget, Backlog backlog, BooleanSupplier losesFrames, RandomGenerator random) {
        this.losesFrames = losesFrames;
        this.budget = budget;
        this.backlog = backlog;
        this.random = random;
    }

    public BaseRtt baseRtt() {
        return baseRtt;
    }

    public Backlog backlog() {
        return backlog;
    }

    /** A greeting's round trip includes the pauses of two daemons, so it paces probes only until one of those has been timed. */
    public void addGreetingRtt(long millis, int answerBytes) {
        measure(millis, GREETING_BYTES + answerBytes);
        baseRtt.addUpperBound(millis);
        lastGreetingMillis = millis;
        answerMillis = follow(answerMillis, millis);
        roundTripMillis = isProbed ? roundTripMillis : answerMillis;
    }

    public void addProbeRtt(long millis) {
        measure(millis, PROBE_AND_ANSWER_BYTES);
        roundTripMillis = follow(isProbed ? roundTripMillis : 0, millis);
        answerMillis = follow(answerMillis, millis);
        isProbed = true;
    }

    /** For the first answer to several probes, on a link where a queue is likelier than loss. */
    public void addGuessedRtt(long millis) {
        roundTripMillis = follow(roundTripMillis, Math.min(millis, MAX_GUESS_MILLIS));
    }

    private void measure(long millis, int bytes) {
        minRttMillis = Math.min(minRttMillis, millis);
        budget.addSpeedSample(bytes, millis, millis > 2 * minRttMillis + QUEUEING_MILLIS);
    }

    private static double follow(double estimate, long millis) {
        double sample = (double) Math.min(millis, MAX_ROUND_TRIP_MILLIS);
        return Math.max(sample, MEMORY * estimate + (1 - MEMORY) * sample);
    }

    /** The link may come back with another delay. */
    public void linkWentDown() {
        isProbed = false;
    }

    /** That of an empty link, or 0 until one has been timed. */
    public long leastRoundTripMillis() {
        return minRttMillis == MAX_ROUND_TRIP_MILLIS ? 0 : minRttMillis;
    }

    public long lastGreetingMillis() {
        return lastGreetingMillis;
    }

    public long roundTripMillis() {
        return (long) roundTripMillis;
    }

    /** A round trip may be all time on the air, and then a frame or two of data ahead of a probe delay it this long. */
    public long queueingMillis() {
        return (long) (QUEUED_BYTES / bytesPerMilli());
    }

    /**
     * The least speed to reckon with when a large datagram has had no answer. Where nothing is lost it must be in a
     * queue, as behind a shaper that lets small frames through at once.
     */
    public double slowestBytesPerMilli() {
        return losesFrames() ? bytesPerMilli() : Budget.MIN_BYTES_PER_MILLI;
    }

    private double bytesPerMilli() {
        return Math.max(Budget.MIN_BYTES_PER_MILLI, PROBE_AND_ANSWER_BYTES / (double) Math.max(1, minRttMillis));
    }

    /** Where nothing is lost, a missing answer is waiting in a queue, which more tries would lengthen. */
    public long maxRetryMillis() {
        return losesFrames() ? LOSSY_RETRY_MILLIS : CLEAN_RETRY_MILLIS;
    }

    /** How long to wait for an answer to that try, counted from 1. The cap gives way on a link that is slower still. */
    public long retryMillis(int tries, long capMillis) {
        double first = Math.max(MIN_RETRY_MILLIS, 2 * answerMillis) + 2.0 * budget.spreadMillis();
        long gap = (long) Math.min(first * Math.pow(BACK_OFF, tries - 1), Math.max((double) capMillis, 2 * first));
        return gap + random.nextLong(gap / 4 + 1);
    }

    /** A wait that keeps the neighbors on this interface from all speaking at once. */
    public long jitterMillis() {
        return random.nextLong(budget.spreadMillis() + 1);
    }

    public boolean losesFrames() {
        return losesFrames.getAsBoolean();
    }

    public Budget budget() {
        return budget;
    }
}
