package org.starmesh.core.speed;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.random.RandomGenerator;
import org.starmesh.core.Cost;
import org.starmesh.core.Router;
import org.starmesh.core.output.Budget;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.Message;

/**
 * The sending side of the packet trains on one link. It measures when the link comes up, often under a transfer, and
 * rarely otherwise.
 */
public final class SpeedMeter {
    private static final long MAX_TRAIN_MILLIS = 3000;
    private static final int SAMPLES = 3;
    private static final long CONFIRMING_MILLIS = 500;
    private static final long TRANSFER_MILLIS = 5000;

    /** Under a transfer, trains take no more than one part in this many of the link's time. */
    private static final int TRANSFER_SHARE = 100;

    private static final long REMEASURE_MILLIS = 30_000;
    private static final long FIRST_REST_MILLIS = 600_000;
    private static final long MAX_REST_MILLIS = 86_400_000;

    /**
     * A fall in speed is measured again soon, unless the last fall was within this time. Repeated falls suggest that
     * other traffic causes them.
     */
    private static final long FALL_MEMORY_MILLIS = 3_600_000;

    /**
     * After this long, trains start short again, since the link may have become too slow for the last train's length.
     */
    private static final long SIZE_MEMORY_MILLIS = 60_000;

    /** Where trains are lost or never agree, the measurement is given up after this many. */
    private static final int MAX_TRAINS_IN_A_ROW = 12;

    /**
     * A train that is too short overestimates the speed. So its result is still used if it took this long and found the
     * link much slower than before.
     */
    private static final int CREDIBLE_MICROS = 2000;

    private final RandomGenerator random;
    private final TrainSize size = new TrainSize();
    private final Deque<Double> samples = new ArrayDeque<>();
    private final Hysteresis speed = new Hysteresis();
    private int number;
    private int sentBytes;
    private long sentAt = -Router.NEVER;
    private long fellAt = -Router.NEVER;
    private long dueAt = Router.NEVER;
    private long restMillis = FIRST_REST_MILLIS;
    private long transferGapMillis = TRANSFER_MILLIS;
    private boolean awaitsTiming;
    private boolean mayRepeatEnd;
    private boolean hasRested;

    /** How many trains have been sent since the speed was last confirmed. */
    private int trainsInARow;

    public SpeedMeter(RandomGenerator random) {
        this.random = random;
    }

    /**
     * The link has come up, perhaps at another speed. It is not measured again if its last train was recent, as on a
     * flapping link.
     */
    public void start(long from) {
        if (from - sentAt >= FIRST_REST_MILLIS) {
            dueAt = Math.min(dueAt, from);
        }
    }

    /** Call while the link carries a bulk transfer. */
    public void hurry(long now) {
        dueAt = Math.min(dueAt, Math.max(now, sentAt + Math.max(transferGapMillis, TRANSFER_SHARE * expectedMillis())));
    }

    /** Discards the speed of a link that can no longer be measured. */
    public void forget() {
        samples.clear();
    }

    /** Whether the neighbor has yet to send the timing of the last train. */
    public boolean awaitsTiming() {
        return awaitsTiming;
    }

    /** Whether the first measurement is still under way. */
    public boolean awaitsFirstResult() {
        return samples.isEmpty() && !hasRested;
    }

    public long dueAt() {
        return dueAt;
    }

    /** What the caller must send now: a train, or the end of the last one again. */
    public List<TrainMessage> send(int roomBytes, long roundTripMillis, long now) {
        long patience = CONFIRMING_MILLIS + random.nextLong(CONFIRMING_MILLIS) + 2 * roundTripMillis;
        if (awaitsTiming && mayRepeatEnd) {
            // The end may have been dropped by a queue that the cars had filled. That queue has drained by now.
            mayRepeatEnd = false;
            goOnAfter(patience, now);
            return List.of(new TrainMessage.End(number));
        }
        if (now - sentAt >= restMillis && sentBytes > 0) {
            restMillis = Math.min(2 * restMillis, MAX_REST_MILLIS);
        }
        if (awaitsTiming || now - sentAt > SIZE_MEMORY_MILLIS) {
            size.reset();
        }
        number = (number + 1) & 0xff;
        trainsInARow++;
        List<TrainMessage> train = size.train(number, roomBytes);
        sentBytes = Message.sizeOf(train) + train.size() * (Header.BYTES + Budget.FRAME_HEADER_BYTES);
        sentAt = now;
        transferGapMillis = TRANSFER_MILLIS - random.nextLong(TRANSFER_MILLIS / 4);
        awaitsTiming = true;
        mayRepeatEnd = true;
        dueAt = now + patience + 2 * expectedMillis();
        return train;
    }

    /** The size of the last train's frames together, headers included. */
    public int sentBytes() {
        return sentBytes;
    }

    /**
     * How long the last train should take, up to a limit. A link that has not been measured is assumed to be the
     * slowest supported.
     */
    public long expectedMillis() {
        double bytesPerMilli = samples.isEmpty() ? Budget.MIN_BYTES_PER_MILLI : speed.value() / 8000;
        return (long) Math.min(MAX_TRAIN_MILLIS, sentBytes / bytesPerMilli);
    }

    /**
     * Takes in the neighbor's timing. Returns the time since the train was sent, or nothing if the timing is not for
     * the last train or is impossible.
     */
    public OptionalLong receiveTiming(TrainMessage.Timing timing, long now) {
        if (!awaitsTiming || timing.train() != number || timing.bytes() == 0 || timing.bytes() > 2 * sentBytes) {
            return OptionalLong.empty();
        }
        // The cars cannot have been spread over more than the whole round trip, unless the neighbor's clock was set
        // meanwhile.
        if (timing.micros() > 1000 * (now - sentAt + 1)) {
            return OptionalLong.empty();
        }
        awaitsTiming = false;
        double sample = 8e6 * timing.bytes() / Math.max(1, timing.micros());
        if (!size.resize(timing) && (timing.micros() < CREDIBLE_MICROS || 2 * sample > speed.value())) {
            goOnAfter(0, now);
        } else if (add(sample, now)) {
            rest(now);
        } else {
            goOnAfter(CONFIRMING_MILLIS + random.nextLong(CONFIRMING_MILLIS + 4 * expectedMillis()), now);
        }
        return OptionalLong.of(now - sentAt);
    }

    private void goOnAfter(long millis, long now) {
        dueAt = now + millis;
        if (trainsInARow >= MAX_TRAINS_IN_A_ROW) {
            rest(now);
        }
    }

    /**
     * The speed is the median of the last three samples, so one disturbed train changes nothing. Returns whether this
     * sample confirms the speed.
     */
    private boolean add(double sample, long now) {
        samples.addLast(sample);
        if (samples.size() > SAMPLES) {
            samples.removeFirst();
        }
        double before = speed.value();
        double median = samples.stream().sorted().toList().get(samples.size() / 2);
        if (speed.follow(median) < before && !isTooFastToMatter(median)) {
            restMillis = now - fellAt > FALL_MEMORY_MILLIS ? REMEASURE_MILLIS : restMillis;
            fellAt = now;
        }
        return (isTooFastToMatter(sample) && isTooFastToMatter(median))
                || (samples.size() > 1 && !Hysteresis.differ(sample, median));
    }

    private static boolean isTooFastToMatter(double bitsPerSecond) {
        return bitsPerSecond > Cost.UNIT_BITS_PER_SECOND;
    }

    /** Ends a measurement and schedules the next. A link that has the lowest cost already gets the longest rest. */
    private void rest(long now) {
        // A first measurement that fails is repeated soon, since the host or the link may only just have been starting.
        restMillis = awaitsFirstResult() ? REMEASURE_MILLIS : restMillis;
        hasRested = true;
        long millis = isTooFastToMatter(speed.value()) ? MAX_REST_MILLIS : restMillis;
        dueAt = now + millis + random.nextLong(millis / 4);
        trainsInARow = 0;
    }

    public OptionalDouble bitsPerSecond() {
        return samples.isEmpty() ? OptionalDouble.empty() : OptionalDouble.of(speed.value());
    }
}
