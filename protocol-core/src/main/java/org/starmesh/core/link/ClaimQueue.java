package org.starmesh.core.link;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Capacity;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.wire.Message;

/** The claims to router ids that wait to be piggybacked on one interface's hellos. */
final class ClaimQueue {
    private static final int MAX_WAITING = Capacity.FULL.routers();

    private record Waiting(LinkMessage.Claim claim, boolean sendTwice) {}

    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private int urgent;

    void add(LinkMessage.Claim claim, boolean sendTwice) {
        if (waiting.size() < MAX_WAITING) {
            waiting.add(new Waiting(claim, sendTwice));
            urgent += claim.urgent() ? 1 : 0;
        }
    }

    Optional<Message> take(int roomBytes) {
        List<LinkMessage.Claim> taken = new ArrayList<>();
        for (int left = Math.min(waiting.size(), roomBytes / LinkMessage.Claim.BYTES); left > 0; left--) {
            Waiting next = waiting.remove();
            urgent -= next.claim().urgent() ? 1 : 0;
            taken.add(next.claim());
            if (next.sendTwice()) {
                add(next.claim(), false);
            }
        }
        return taken.isEmpty() ? Optional.empty() : Optional.of(new LinkMessage.Claims(taken));
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }

    boolean isUrgent() {
        return urgent > 0;
    }
}
