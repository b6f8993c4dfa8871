package org.starmesh.core.link;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;

/** Counts what arrives from one peer, and what its radio tells of it, into the link's quality, and notices when that begins to fade. */
final class Listener {
    /** A link whose delivery falls below this share of what it was may be fading. */
    private static final double WORSENED = 0.92;

    private final AttachedInterface port;
    private final LinkQuality quality;
    private final Liveness liveness;
    private int datagrams;

    Listener(AttachedInterface port, LinkQuality quality, Liveness liveness) {
        this.port = port;
        this.quality = quality;
        this.liveness = liveness;
    }

    void datagramHeard() {
        if (isStranger() && ++datagrams == 2) {
            port.recount();
        }
    }

    /** A stranger has been heard only once. Anyone can send one datagram under a made-up name. */
    boolean isStranger() {
        return datagrams < 2;
    }

    /** A hello bears its own number, and a greeting that of the peer's last hello. The gaps are what was lost. */
    void count(LinkMessage.@Nullable Hello hello, @Nullable Greeting greeting, long now) {
        Reception reception = quality.reception();
        liveness.load().update(now);
        boolean isExplained = liveness.load().destroysHellos(now);
        if (isExplained && hello != null) {
            reception.passOver(hello.sequence(), now);
            return;
        } else if (port.load().isClamor(now) || isExplained) {
            reception.skipGap();
        } else if (hello != null && isStranger() && port.hearsLoss()) {
            reception.doubtStranger(hello.sequence());
        }
        double before = quality.roundTripDelivery();
        if (hello != null) {
            reception.countUpTo(hello.sequence(), true, now);
        } else if (greeting != null) {
            reception.countUpTo(greeting.sequence(), false, now);
        } else {
            return;
        }
        if (port.load().isNear(now)) {
            port.motion().dismiss();
        }
        // Where other links lose hellos too, one lost here is no news.
        if (reception.hasStumbled()
                && port.links().stream().noneMatch(link -> link.listener() != this && link.hearsPoorly())) {
            liveness.mayBeFading(now);
        }
        noticeWorsening(before, now);
    }

    /** A link that is not up only gathers the evidence. */
    void stationRead(Peer peer, StationCounters counters, boolean isReported, boolean linkIsUp, long now) {
        MacEvidence mac = quality.evidence(isReported);
        liveness.load().update(now);
        boolean failures = mac.read(peer, counters, liveness.load().circumstances(now), now);
        if (mac.rate().signal().takeMove(now) && !port.load().isNear(now)) {
            port.motion().signalMoved();
        }
        if (linkIsUp) {
            liveness.stationRead(mac, failures, now);
        }
    }

    void noticeWorsening(double deliveryBefore, long now) {
        if (quality.roundTripDelivery() < WORSENED * deliveryBefore) {
            liveness.mayBeFading(now);
        }
    }
}
