package org.starmesh.core.link.quality;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.StationCounters;
import org.starmesh.core.speed.RadioRate;

/** What one source, the node's own radio or an external radio's reports, tells of one link. */
public final class MacStatistics {
    /** A station that was heard within this time counts as alive. */
    public static final long PROMPT_MILLIS = 300;

    private final DriverTrust trust;
    private final LinkSpeed.Source source;
    private FrameCounts counts = new FrameCounts();
    private RadioRate rate = new RadioRate();
    private @Nullable StationCounters last;

    /** The last reading that had counters, unless an outage has come since. */
    private @Nullable StationCounters counted;

    private OptionalLong packetsRead = OptionalLong.empty();
    private boolean wasSoleReceiver;
    private long readAt;

    /** The state of the link at a reading, which decides how far the reading counts. */
    public record Conditions(boolean isIdle, boolean isSoleReceiver, boolean isOverloaded) {}

    MacStatistics(DriverTrust trust, LinkSpeed.Source source) {
        this.trust = trust;
        this.source = source;
    }

    /** Returns whether frames were given up since the last reading. */
    public boolean read(Peer peer, StationCounters reading, Conditions link, long now) {
        trust.read(peer, reading, link.isIdle() ? growth(packetsRead, reading.txPackets()) : 0, now);
        packetsRead = reading.txPackets();
        // Counters for the whole interface are usable only while all its data goes over this link.
        if (trust.mixesStations() && !link.isSoleReceiver()) {
            skipGap();
            if (!wasSoleReceiver) {
                forget();
            }
            return false;
        }
        wasSoleReceiver = link.isSoleReceiver();
        StationCounters counters = trust.mixesStations() ? withoutReception(reading) : reading;
        StationCounters before = counted != null ? counted : counters;
        long sent = growth(before.txPackets(), counters.txPackets());
        long retries = growth(before.txRetries(), counters.txRetries());
        long failed = growth(before.txFailed(), counters.txFailed());
        // Some drivers count every retry as a failure too. A frame really fails only after several retries, so that is
        // the case if there are at least as many failures as retries.
        failed -= failed >= retries ? retries : 0;
        boolean isCounted = last != null && counters.txPackets().isPresent();
        // An external bridge measures its capacity with frames of its own, so the figure holds even when we send no
        // data.
        boolean isCapacity = source == LinkSpeed.Source.REPORT
                && counters.expectedBitsPerSecond().isPresent();
        OptionalLong frames = isCounted ? OptionalLong.of(sent) : counters.txPackets();
        rate.read(counters, isCapacity ? OptionalLong.empty() : frames, link.isOverloaded(), now);
        trust.addCounts(retries, failed);
        counts.forgetIfStale(now);
        if (!link.isOverloaded()) {
            counts.add(sent, retries, failed, now);
        }
        last = counters;
        counted = counters.txPackets().isPresent() ? counters : counted;
        if (sent > 0 && wasHeardWithin(PROMPT_MILLIS) && now - readAt <= PROMPT_MILLIS) {
            trust.markPrompt();
        }
        readAt = now;
        return failed > 0;
    }

    private static StationCounters withoutReception(StationCounters all) {
        return new StationCounters(
                all.txPackets(),
                all.txRetries(),
                all.txFailed(),
                OptionalLong.empty(),
                OptionalInt.empty(),
                all.txBitsPerSecond(),
                all.expectedBitsPerSecond());
    }

    /**
     * The next reading starts the counts afresh, so that the failures of an outage are not charged to the link later.
     */
    void skipGap() {
        counted = null;
    }

    long staleAt() {
        return isSilent() ? Router.NEVER : readAt + RadioRate.STALE_MILLIS;
    }

    void forget() {
        if (last != null) {
            last = null;
            counted = null;
            counts = new FrameCounts();
            rate = new RadioRate();
        }
    }

    boolean isSilent() {
        return last == null;
    }

    /** Whether the station was heard within that time. False if the driver's inactive time cannot be trusted. */
    public boolean wasHeardWithin(long millis) {
        return trust.seesAcknowledgements()
                && last != null
                && last.inactiveMillis().orElse(Long.MAX_VALUE) < millis;
    }

    /**
     * Replaces a guess by what the counters show, once there are enough. Counters that have never shown a retry can
     * make the link look worse than the guess, but not better.
     */
    LossEstimate correct(LossEstimate guess) {
        if (!counts.isConclusive()) {
            return guess;
        }
        return isConclusive() ? counts.losses() : guess.orWorse(counts.losses());
    }

    boolean isConclusive() {
        return counts.isConclusive()
                && trust.countsRetries()
                && last != null
                && last.txFailed().isPresent();
    }

    public RadioRate rate() {
        return rate;
    }

    public Optional<LinkSpeed> speed() {
        return rate.bitsPerSecond().stream()
                .mapToObj(bits -> LinkSpeed.of(bits, rate.hasRate() ? source : LinkSpeed.Source.SIGNAL))
                .findAny();
    }

    /** Lowers a measured speed to what the signal allows, since the signal may have weakened after the measurement. */
    public LinkSpeed bound(LinkSpeed measured) {
        double max = rate.signal().maxBitsPerSecond();
        return max < measured.bitsPerSecond() ? LinkSpeed.of(max, LinkSpeed.Source.SIGNAL) : measured;
    }

    public OptionalInt signalDbm() {
        return last == null ? OptionalInt.empty() : last.signalDbm();
    }

    public OptionalLong txBitsPerSecond() {
        return last == null ? OptionalLong.empty() : last.txBitsPerSecond();
    }

    private static long growth(OptionalLong before, OptionalLong after) {
        return before.isPresent() && after.isPresent() ? Math.max(0, after.getAsLong() - before.getAsLong()) : 0;
    }
}
