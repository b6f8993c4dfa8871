package org.starmesh.core.link;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Event;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.StationCounters;
import org.starmesh.core.speed.RadioRate;

/** What one source, the host's radio or a report from outside, tells of one link. */
final class MacEvidence {
    /** Long enough for a script that reports once a minute. */
    private static final long STALE_MILLIS = 150_000;

    private static final long PROMPT_MILLIS = 300;

    private final DriverTrust driver;
    private final LinkSpeed.Source source;
    private FrameCounts counts = new FrameCounts();
    private RadioRate rate = new RadioRate();
    private @Nullable StationCounters last;
    private boolean countsFromLast;
    private OptionalLong packetsRead = OptionalLong.empty();
    private long readAt;
    private long staleAt = Router.NEVER;

    /** The state of the link at a reading, which decides how far the reading counts. */
    record Circumstances(boolean isIdle, boolean isSoleReceiver, boolean isOverloaded) {}

    MacEvidence(DriverTrust driver, LinkSpeed.Source source) {
        this.driver = driver;
        this.source = source;
    }

    /** Returns whether frames were given up since the last reading. */
    boolean read(Peer peer, StationCounters reading, Circumstances link, long now) {
        driver.read(peer, reading, link.isIdle() ? growth(packetsRead, reading.txPackets()) : 0);
        packetsRead = reading.txPackets();
        // The whole interface's counters are still this link's while all data goes over it.
        if (driver.mixesStations() && !link.isSoleReceiver()) {
            forget();
            return false;
        }
        StationCounters counters = driver.mixesStations() ? withoutReception(reading) : reading;
        StationCounters before = countsFromLast && last != null ? last : counters;
        long sent = growth(before.txPackets(), counters.txPackets());
        long retries = growth(before.txRetries(), counters.txRetries());
        long failed = growth(before.txFailed(), counters.txFailed());
        // A frame is given up only after several retries. So a driver with no fewer failures counts retries among them.
        failed -= failed >= retries ? retries : 0;
        boolean isCounted = last != null && counters.txPackets().isPresent();
        // A bridge knows its capacity from its own frames, whatever data it carries.
        boolean isCapacity = source == LinkSpeed.Source.REPORT
                && counters.expectedBitsPerSecond().isPresent();
        rate.read(
                counters,
                isCapacity ? OptionalLong.empty() : isCounted ? OptionalLong.of(sent) : counters.txPackets(),
                now);
        driver.counted(retries, failed);
        counts.forgetIfStale(now);
        if (!link.isOverloaded()) {
            counts.add(sent, retries, failed, now);
        }
        last = counters;
        countsFromLast = true;
        if (sent > 0 && showsLife() && now - readAt <= PROMPT_MILLIS) {
            driver.showedLifePromptly();
        }
        readAt = now;
        staleAt = now + STALE_MILLIS;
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

    /** The counters moved during an outage for reasons that no longer hold. */
    void skipGap() {
        countsFromLast = false;
    }

    long staleAt() {
        return staleAt;
    }

    void forget() {
        if (last != null) {
            last = null;
            counts = new FrameCounts();
            rate = new RadioRate();
            staleAt = Router.NEVER;
        }
    }

    boolean isSilent() {
        return last == null;
    }

    /** Whether the station has just been heard, by a driver that does not merely say so. */
    boolean showsLife() {
        return driver.seesAcknowledgements()
                && last != null
                && last.inactiveMillis().orElse(Long.MAX_VALUE) < Event.DATA_SAMPLE_MILLIS;
    }

    /** Counters that have never shown a retry can make a link look worse than the guess, but not better. */
    Losses correct(Losses guess) {
        if (!counts.isConclusive()) {
            return guess;
        }
        return isConclusive() ? counts.losses() : guess.orWorse(counts.losses());
    }

    boolean isConclusive() {
        return counts.isConclusive()
                && driver.countsRetries()
                && last != null
                && last.txFailed().isPresent();
    }

    RadioRate rate() {
        return rate;
    }

    Optional<LinkSpeed> speed() {
        return rate.bitsPerSecond().stream()
                .mapToObj(bits -> LinkSpeed.of(bits, rate.hasRate() ? source : LinkSpeed.Source.SIGNAL))
                .findAny();
    }

    OptionalInt signalDbm() {
        return last == null ? OptionalInt.empty() : last.signalDbm();
    }

    OptionalLong txBitsPerSecond() {
        return last == null ? OptionalLong.empty() : last.txBitsPerSecond();
    }

    private static long growth(OptionalLong before, OptionalLong after) {
        return before.isPresent() && after.isPresent() ? Math.max(0, after.getAsLong() - before.getAsLong()) : 0;
    }
}
