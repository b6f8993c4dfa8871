package org.starmesh.core.exchange;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.starmesh.core.link.RoutingLayer;
import org.starmesh.core.wire.Message;

/**
 * Which versions the next broadcast on one interface must bring up to date. The update is composed only when the
 * broadcast leaves, so outdated updates never queue.
 */
final class PendingBroadcast {
    /** On lossy links, repeating a small delta in the next hellos is cheaper than answering requests for it. */
    private static final int REPEATS = 2;

    private static final int MAX_REPEATED_BYTES = 100;

    private record Repeat(Message update, int untilBroadcast) {}

    /** The outdated versions that neighbors on this interface are known to hold. */
    private final NavigableSet<Long> held = new TreeSet<>();

    private final Deque<Repeat> repeats = new ArrayDeque<>();
    private boolean lacksLatest;
    private int broadcasts;

    /**
     * Notes that a new report has replaced this version. If this version was itself never broadcast, the neighbors
     * still hold the one noted before.
     */
    void versionReplaced(long version) {
        if (!lacksLatest) {
            held.add(version);
        }
        lacksLatest = true;
    }

    void owe(long heldVersion) {
        held.add(heldVersion);
    }

    boolean owes(long heldVersion) {
        return held.contains(heldVersion);
    }

    boolean isEmpty() {
        return held.isEmpty() && repeats.isEmpty();
    }

    RoutingLayer.Updates take(ReportPublisher<?> publisher, int roomBytes, boolean isLossy) {
        List<Message> fresh = List.of();
        if (!held.isEmpty()) {
            // A whole report serves every neighbor. If it is too long, those that are further behind must send a
            // request.
            long base = held.size() > 1 && publisher.encodeSince(0) <= roomBytes ? 0 : held.last();
            fresh = publisher.since(base, roomBytes, 1);
            if (base == 0) {
                repeats.clear();
            }
        }
        held.clear();
        lacksLatest = false;
        int freshBytes = Message.sizeOf(fresh);
        while (!repeats.isEmpty()
                && Message.sizeOf(repeated()) > Math.min(MAX_REPEATED_BYTES, roomBytes - freshBytes)) {
            repeats.removeFirst();
        }
        List<Message> messages = new ArrayList<>(repeated());
        messages.addAll(fresh);
        broadcasts++;
        repeats.removeIf(repeat -> repeat.untilBroadcast() <= broadcasts);
        if (isLossy && freshBytes <= MAX_REPEATED_BYTES) {
            fresh.forEach(update -> repeats.addLast(new Repeat(update, broadcasts + REPEATS)));
        }
        return new RoutingLayer.Updates(messages, !fresh.isEmpty());
    }

    private List<Message> repeated() {
        return repeats.stream().map(Repeat::update).toList();
    }
}
