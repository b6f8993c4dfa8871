package org.starmesh.core.link.timing;

import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.starmesh.core.output.Budget;
import org.starmesh.core.speed.BaseRtt;

/**
 * One link's round-trip estimates, and the timeouts that follow from them. Every timer that waits for the neighbor is
 * set from here, so the same rules serve from 9.6 kbit/s to 10 Gbit/s.
 */
public final class LinkTiming {
    public static final int PROBE_AND_ANSWER_BYTES = 120;

    /** The neighbor's daemon may take this long to answer, however fast the link is. */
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

    /** The round trip of a probe. The estimate rises at once and falls slowly. */
    private double roundTripMillis;

    /** The round trip of probes and greetings together, smoothed in the same way. */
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

    /**
     * A greeting's round trip includes the delays of two daemons, so it paces probes only until a probe has been timed.
     */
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

    /**
     * For the first answer to several probes, whose true round trip is unknown. On a link with little loss it most
     * likely answers the first probe, and was delayed in a queue.
     */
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

    /** The link may come back with another delay, so greetings pace the probes again until a probe has been timed. */
    public void linkWentDown() {
        isProbed = false;
    }

    /** The shortest round trip seen, or 0 until one has been timed. */
    public long minRoundTripMillis() {
        return minRttMillis == MAX_ROUND_TRIP_MILLIS ? 0 : minRttMillis;
    }

    public long lastGreetingMillis() {
        return lastGreetingMillis;
    }

    public long roundTripMillis() {
        return (long) roundTripMillis;
    }

    /**
     * How long a frame or two of data ahead of a probe may delay it, in the worst case that the round trip is all
     * transmission time.
     */
    public long queueingMillis() {
        return (long) (QUEUED_BYTES / bytesPerMilli());
    }

    /**
     * The lowest speed to allow for when a large datagram has had no answer. On a link without loss the datagram must
     * be in a queue, such as that of a shaper which lets small frames through at once. So the link may be far slower
     * than its round trip suggests.
     */
    public double slowestBytesPerMilli() {
        return losesFrames() ? bytesPerMilli() : Budget.MIN_BYTES_PER_MILLI;
    }

    private double bytesPerMilli() {
        return Math.max(Budget.MIN_BYTES_PER_MILLI, PROBE_AND_ANSWER_BYTES / (double) Math.max(1, minRttMillis));
    }

    /**
     * The limit for the back-off. It is higher on a link without loss, where a missing answer is waiting in a queue
     * that more tries would lengthen.
     */
    public long maxRetryMillis() {
        return losesFrames() ? LOSSY_RETRY_MILLIS : CLEAN_RETRY_MILLIS;
    }

    /**
     * How long to wait for an answer to that try, counted from 1, with back-off and jitter. The cap is raised on a link
     * whose round trip needs more.
     */
    public long retryMillis(int tries, long capMillis) {
        double first = Math.max(MIN_RETRY_MILLIS, 2 * answerMillis) + 2.0 * budget.spreadMillis();
        long gap = (long) Math.min(first * Math.pow(BACK_OFF, tries - 1), Math.max((double) capMillis, 2 * first));
        return gap + random.nextLong(gap / 4 + 1);
    }

    /** A random wait that keeps the neighbors on this interface from all sending at once. */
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
