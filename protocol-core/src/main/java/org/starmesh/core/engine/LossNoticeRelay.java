package org.starmesh.core.engine;

import java.util.LinkedHashMap;
import java.util.Map;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.output.Outbox;

/**
 * Tells a neighbor that its link to this router has failed. That neighbor may go on sending data and cannot hear this
 * router, so the notice travels over other links, by the mode's routes. It is sent only once: if it is lost, the
 * neighbor's own link sensing finds the failure later.
 */
final class LossNoticeRelay {
    private static final int MAX_HOPS = 32;

    /** How long a notice waits for a route. */
    private static final long MAX_WAIT_MILLIS = 1000;

    private static final int MAX_WAITING = 64;

    private final RouterId self;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final Map<LinkMessage.LossNotice, Long> waitingUntil = new LinkedHashMap<>();

    LossNoticeRelay(RouterId self, Outbox outbox, Neighborhood neighborhood) {
        this.self = self;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
    }

    void receive(LinkMessage.LossNotice notice, long now) {
        if (notice.lost().equals(self)) {
            neighborhood.receiveLossNotice(notice.origin(), now);
        } else if (notice.hopsLeft() > 0) {
            hold(
                    new LinkMessage.LossNotice(
                            notice.origin(), notice.lost(), Math.min(MAX_HOPS, notice.hopsLeft()) - 1),
                    now);
        }
    }

    void poll(Protocol protocol, long now) {
        for (RouterId sender : neighborhood.takeLostSenders()) {
            hold(new LinkMessage.LossNotice(self, sender, MAX_HOPS), now);
        }
        for (var each = waitingUntil.entrySet().iterator(); each.hasNext(); ) {
            Map.Entry<LinkMessage.LossNotice, Long> waiting = each.next();
            Peer next = now < waiting.getValue()
                    ? protocol.nextHopTo(waiting.getKey().lost())
                    : null;
            if (next != null) {
                outbox.unicast(next, waiting.getKey());
            }
            if (next != null || now >= waiting.getValue()) {
                each.remove();
            }
        }
    }

    private void hold(LinkMessage.LossNotice notice, long now) {
        if (waitingUntil.size() < MAX_WAITING) {
            waitingUntil.putIfAbsent(notice, now + MAX_WAIT_MILLIS);
        }
    }
}
