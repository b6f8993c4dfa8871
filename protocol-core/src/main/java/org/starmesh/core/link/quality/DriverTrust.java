package org.starmesh.core.link.quality;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;
import org.starmesh.core.speed.RadioRate;

/** What the counters of one interface's radio have proved about themselves. A counter that is present may still be dead. */
public final class DriverTrust {
    private static final int MIN_STRAY_FRAMES = 16;
    private static final int MIN_RETURNS = 2;

    private boolean countsRetries;
    private boolean countsFailures;
    private boolean isPrompt;

    /**
     * One count for all stations never falls from one station's reading to the next one's. Separate counts that happen
     * to be read in rising order do fall, when the readings return to the first station. These are the stations that
     * have been read since the last fall.
     */
    private final Set<Peer> rising = new HashSet<>();

    private int returns;

    /** What idle stations have gained since the last fall. */
    private long strayFrames;

    private long readAt;
    private @Nullable Peer lastPeer;
    private @Nullable StationCounters last;

    void addCounts(long retries, long failures) {
        countsRetries |= retries > 0;
        countsFailures |= failures > 0;
    }

    /** Whether it has ever counted one. If not, a link without retries may only seem perfect. */
    boolean countsRetries() {
        return countsRetries;
    }

    /** If not, it may take every frame for acknowledged, and our own sending for a sign of life. */
    boolean seesAcknowledgements() {
        return countsRetries || countsFailures;
    }

    /** Readings that have stopped no longer stand in for hellos. */
    public void forgetIfSilent(long now) {
        if (now - readAt >= RadioRate.STALE_MILLIS) {
            isPrompt = false;
            last = null;
        }
    }

    void markPrompt() {
        isPrompt = true;
    }

    /** Whether it shows within moments that a station is alive, and so can stand in for hellos and probes. */
    public boolean isPrompt() {
        return isPrompt;
    }

    public boolean reportsSignal() {
        return last != null && last.signalDbm().isPresent() && !mixesStations();
    }

    /** @param framesWhileIdle how far the station's count has risen although no data went to it */
    void read(Peer peer, StationCounters counters, long framesWhileIdle, long now) {
        readAt = now;
        if (last != null && !peer.equals(lastPeer)) {
            strayFrames += framesWhileIdle;
            if (counters.txPackets().orElse(0) < last.txPackets().orElse(0)) {
                rising.clear();
                returns = 0;
                strayFrames = 0;
            }
            if (returns < MIN_RETURNS && !rising.add(peer)) {
                returns++;
            }
        }
        lastPeer = peer;
        last = counters;
    }

    /** Whether it gives the whole interface's figures for every station: one count, which rises for idle stations too. */
    boolean mixesStations() {
        return returns >= MIN_RETURNS && strayFrames >= MIN_STRAY_FRAMES;
    }
}
