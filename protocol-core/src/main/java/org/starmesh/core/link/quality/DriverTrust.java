package org.starmesh.core.link.quality;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;
import org.starmesh.core.speed.RadioRate;

/**
 * Learns which of the counters of one interface's radio can be trusted. Some drivers report a counter that never moves,
 * or the same figures for every station.
 */
public final class DriverTrust {
    private static final int MIN_STRAY_FRAMES = 16;
    private static final int MIN_RETURNS = 2;

    private boolean countsRetries;
    private boolean countsFailures;
    private boolean isPrompt;

    /**
     * The stations that have been read since the frame count last fell from one reading to the next. A count that is
     * shared by all stations never falls. Separate counts may happen to be read in rising order, but then fall when the
     * readings return to the first station.
     */
    private final Set<Peer> rising = new HashSet<>();

    /** How often the readings have returned to a station in {@link #rising} without a fall. */
    private int returns;

    /** The frames that were counted for idle stations since the count last fell. */
    private long strayFrames;

    private long readAt;
    private @Nullable Peer lastPeer;
    private @Nullable StationCounters last;

    void addCounts(long retries, long failures) {
        countsRetries |= retries > 0;
        countsFailures |= failures > 0;
    }

    /** Whether the driver has ever counted a retry. If not, a link without retries may only seem perfect. */
    boolean countsRetries() {
        return countsRetries;
    }

    /**
     * Whether the driver has ever counted a retry or a failure. If not, it may take every frame for acknowledged, and
     * our own sending for the station's activity.
     */
    boolean seesAcknowledgements() {
        return countsRetries || countsFailures;
    }

    /** Withdraws the trust when readings have stopped, so that keepalives and probes take over again. */
    public void forgetIfSilent(long now) {
        if (now - readAt >= RadioRate.STALE_MILLIS) {
            isPrompt = false;
            last = null;
        }
    }

    void markPrompt() {
        isPrompt = true;
    }

    /**
     * Whether the driver has shown within moments that a station is alive, and so can replace keepalives and probes.
     */
    public boolean isPrompt() {
        return isPrompt;
    }

    public boolean reportsSignal() {
        return last != null && last.signalDbm().isPresent() && !mixesStations();
    }

    /**
     * Takes in one reading of a station.
     *
     * @param framesWhileIdle how far the station's count has risen although no data went to it
     */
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

    /** Whether the driver gives the whole interface's figures for every station, as brcmfmac does in IBSS mode. */
    boolean mixesStations() {
        return returns >= MIN_RETURNS && strayFrames >= MIN_STRAY_FRAMES;
    }
}
