package org.starmesh.core.link;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;
import org.starmesh.core.link.liveness.Liveness;
import org.starmesh.core.link.message.Greeting;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.link.quality.HelloHistory;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.quality.MacStatistics;

/**
 * Feeds one peer's hellos and MAC counters into the link's quality, and asks for quicker hellos when the quality begins
 * to fall.
 */
final class QualityMonitor {
    /** A link whose delivery falls below this share of what it was may be fading. */
    private static final double WORSENED = 0.92;

    private final AttachedInterface iface;
    private final LinkQuality quality;
    private final Liveness liveness;
    private int datagrams;

    QualityMonitor(AttachedInterface iface, LinkQuality quality, Liveness liveness) {
        this.iface = iface;
        this.quality = quality;
        this.liveness = liveness;
    }

    void datagramHeard() {
        if (isStranger() && ++datagrams == 2) {
            iface.recount();
        }
    }

    /**
     * A stranger has been heard only once. Anyone can send one datagram from a made-up address, so strangers count for
     * less.
     */
    boolean isStranger() {
        return datagrams < 2;
    }

    /**
     * A hello carries its own sequence number, and a unicast greeting the number of the peer's last hello. Gaps in the
     * numbers are lost hellos, unless load on the channel explains them.
     */
    void count(LinkMessage.@Nullable Hello hello, @Nullable Greeting greeting, long now) {
        HelloHistory hellos = quality.helloHistory();
        liveness.load().update(now);
        boolean isExplained = liveness.load().explainsLostHellos(now);
        if (isExplained && hello != null) {
            hellos.skipTo(hello.sequence(), now);
            return;
        } else if (iface.load().isBroadcastStorm(now) || isExplained) {
            hellos.skipGap();
        } else if (hello != null && isStranger() && iface.hearsLoss()) {
            hellos.penalizeStranger(hello.sequence());
        }
        double before = quality.roundTripDelivery();
        if (hello != null) {
            hellos.countUpTo(hello.sequence(), true, now);
        } else if (greeting != null) {
            hellos.countUpTo(greeting.sequence(), false, now);
        } else {
            return;
        }
        if (iface.load().isLoaded(now)) {
            iface.mobility().reset();
        }
        // Where other links lose hellos too, one loss does not suggest that this link is fading.
        if (hellos.hasUnexpectedLoss()
                && iface.links().stream().noneMatch(link -> link.qualityMonitor() != this && link.hearsPoorly())) {
            liveness.remeasure(now);
        }
        noticeWorsening(before, now);
    }

    /** On a link that is not up, the counters are recorded but raise no suspicion. */
    void stationRead(Peer peer, StationCounters counters, boolean isReported, boolean linkIsUp, long now) {
        MacStatistics mac = quality.macFrom(isReported);
        liveness.load().update(now);
        boolean failures = mac.read(peer, counters, liveness.load().conditions(now), now);
        if (mac.rate().signal().takeMove(now) && !iface.load().isLoaded(now)) {
            iface.mobility().signalMoved();
        }
        if (linkIsUp) {
            liveness.stationRead(mac, failures, now);
        }
    }

    void noticeWorsening(double deliveryBefore, long now) {
        if (quality.roundTripDelivery() < WORSENED * deliveryBefore) {
            liveness.remeasure(now);
        }
    }
}
