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

/** Counts what arrives from one peer, and what its radio tells of it, into the link's quality, and notices when that begins to fade. */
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

    /** A stranger has been heard only once. Anyone can send one datagram under a made-up name. */
    boolean isStranger() {
        return datagrams < 2;
    }

    /** A hello bears its own number, and a greeting that of the peer's last hello. The gaps are what was lost. */
    void count(LinkMessage.@Nullable Hello hello, @Nullable Greeting greeting, long now) {
        HelloHistory hellos = quality.hellos();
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
        // Where other links lose hellos too, one lost here is no news.
        if (hellos.hasUnexpectedLoss()
                && iface.links().stream().noneMatch(link -> link.qualityMonitor() != this && link.hearsPoorly())) {
            liveness.remeasure(now);
        }
        noticeWorsening(before, now);
    }

    /** A link that is not up only gathers the evidence. */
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
