package org.starmesh.core.speed;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.starmesh.core.StationCounters;

/** Estimates the speed to one station from the rate and the signal that the radio reports. */
public final class RadioRate {
    /** A figure that has not been repeated for this long is forgotten. A script may report once a minute. */
    public static final long STALE_MILLIS = 150_000;

    /** A learned rate is outdated once the signal has grown stronger by this much. */
    private static final double OUTDATING_DECIBELS = 5;

    private static final double FRAME_BITS = 12_000;

    /**
     * The time that each frame takes beside its bits: the wait for the channel, the preamble and the acknowledgement.
     */
    private static final double OVERHEAD_SECONDS = 300e-6;

    /** Fast radios aggregate frames, and so deliver at least this share of their bitrate. */
    private static final double AGGREGATED_SHARE = 0.45;

    /**
     * The speed moves in steps of this factor. They are finer than for packet trains, because a radio's figures are
     * steadier and paths on one channel often differ by only a tenth.
     */
    private static final double STEP = 1.1;

    private static final long SAMPLE_MILLIS = 2000;

    /** Rate control starts at its lowest rate. Its rate means little until it has had this many frames. */
    private static final int LEARNING_FRAMES = 200;

    /**
     * The count of frames decays while the link is idle. Below this, after about 25 minutes, the rate no longer counts
     * as learned, so that a slow link is tried again.
     */
    private static final int REMEMBERED_FRAMES = 20;

    /** Frames count towards learning no faster than this, since rate control needs some seconds as well as frames. */
    private static final double MAX_FRAMES_PER_MILLI = 0.07;

    /**
     * A learned rate changes only on samples that cover this many frames, because rate control tries other rates now
     * and then.
     */
    private static final int MIN_SAMPLED_FRAMES = 8;

    private static final long FORGETTING_MILLIS = 600_000;

    private final SignalStrength signal = new SignalStrength();
    private final Hysteresis speed = new Hysteresis(STEP);

    private record Sample(double bitsPerSecond, long frames, long at) {}

    private final Deque<Sample> samples = new ArrayDeque<>();

    /** The median of the last samples, or 0. */
    private double rate;

    /** The signal's margin while the rate was learned, or NaN. */
    private double marginOfRate = Double.NaN;

    private double frames;
    private long readAt = -1;
    private long rateReportedAt;
    private boolean isLearned;
    private boolean includesRetries;
    private boolean hasMetCollisions;

    /**
     * Takes in one reading of the station.
     *
     * @param sent the frames since the last reading; empty if the rate is to be believed without them
     */
    public void read(StationCounters counters, OptionalLong sent, boolean isLoaded, long now) {
        double elapsed = (double) (now - readAt);
        double maxFrames = readAt < 0 ? Double.MAX_VALUE : MAX_FRAMES_PER_MILLI * elapsed;
        readAt = now;
        OptionalDouble reported = rateOf(counters);
        rateReportedAt = reported.isPresent() ? now : rateReportedAt;
        rate = now - rateReportedAt < STALE_MILLIS ? rate : 0;
        signal.read(counters.signalDbm(), elapsed, now);
        double fresh = sent.isEmpty() ? 2 * LEARNING_FRAMES : Math.min((double) sent.getAsLong(), maxFrames);
        frames = signal.margin() > marginOfRate + OUTDATING_DECIBELS
                ? 0
                : frames * Math.exp(-elapsed / FORGETTING_MILLIS);
        frames = Math.min(2 * LEARNING_FRAMES, frames + fresh);
        isLearned = frames >= (isLearned ? REMEMBERED_FRAMES : LEARNING_FRAMES);
        if (reported.isPresent() && (fresh > 0 || !isLearned())) {
            includesRetries = counters.expectedBitsPerSecond().isPresent();
            add(new Sample(reported.getAsDouble(), sent.orElse(MIN_SAMPLED_FRAMES), now), isLoaded && sent.isPresent());
        }
        speed.follow(estimate());
    }

    private void add(Sample sample, boolean isLoaded) {
        samples.removeIf(old -> old.at() == sample.at());
        samples.addLast(sample);
        // Samples expire by age, but under light traffic they are kept until together they cover enough frames.
        while (sample.at() - samples.getFirst().at() >= SAMPLE_MILLIS
                && (!isLearned() || sampledFrames() - samples.getFirst().frames() >= MIN_SAMPLED_FRAMES)) {
            samples.removeFirst();
        }
        if (!isLearned() || sampledFrames() >= MIN_SAMPLED_FRAMES) {
            rate = samples.stream().map(Sample::bitsPerSecond).sorted().toList().get(samples.size() / 2);
            marginOfRate = signal.margin();
            hasMetCollisions = isLoaded;
        }
    }

    private long sampledFrames() {
        return samples.stream().mapToLong(Sample::frames).sum();
    }

    /**
     * The signal bounds the rate, because the rate lags behind a falling signal and does not move at all on an idle
     * link.
     */
    private double estimate() {
        if (!signal.isKnown()) {
            return rate;
        }
        double guess = signal.guessedBitsPerSecond();
        if (!hasRate()) {
            return guess;
        }
        double byRate = Math.min(rate, signal.maxBitsPerSecond());
        // Collisions alone can make rate control halve the rate, so under load only a greater fall is believed.
        boolean holds = isLearned() && (!hasMetCollisions || 2 * byRate < guess);
        return holds ? byRate : Math.max(byRate, guess);
    }

    private static OptionalDouble rateOf(StationCounters counters) {
        long expected = counters.expectedBitsPerSecond().orElse(0);
        long bitrate = counters.txBitsPerSecond().orElse(0);
        if (expected > 0) {
            return OptionalDouble.of((double) expected);
        } else if (bitrate <= 0) {
            return OptionalDouble.empty();
        }
        return OptionalDouble.of(
                Math.max(AGGREGATED_SHARE * bitrate, FRAME_BITS / (FRAME_BITS / bitrate + OVERHEAD_SECONDS)));
    }

    public SignalStrength signal() {
        return signal;
    }

    public boolean hasRate() {
        return rate > 0;
    }

    /** Whether the rate comes from enough recent frames. */
    public boolean isLearned() {
        return hasRate() && isLearned;
    }

    /** Whether the speed allows for retries, as an expected throughput and a guess from the signal do. */
    public boolean includesRetries() {
        return includesRetries || Hysteresis.differ(speed.value(), rate);
    }

    /** Empty if the radio reports no rate and the signal is not weak enough to guess from. */
    public OptionalDouble bitsPerSecond() {
        return hasRate() || signal.weakness() > 1 ? OptionalDouble.of(speed.value()) : OptionalDouble.empty();
    }
}
