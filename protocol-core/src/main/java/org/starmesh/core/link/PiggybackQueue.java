package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.core.wire.Message;

/** The messages that wait for one interface's next broadcast. A copy of one that is still waiting adds nothing. */
final class PiggybackQueue {
    private static final int MAX_WAITING = 256;

    /** After this long a search has been repeated by its origin, and the old copy would only delay newer messages. */
    private static final long STALE_MILLIS = 10_000;

    /** Each message with the time that it was added, the oldest first. */
    private final Map<Message, Long> waiting = new LinkedHashMap<>();

    /** Returns false if the queue was full, so that its oldest message was dropped. */
    boolean add(Message message, long now) {
        waiting.values().removeIf(since -> now - since > STALE_MILLIS);
        waiting.putIfAbsent(message, now);
        return waiting.size() <= MAX_WAITING
                || waiting.remove(waiting.keySet().iterator().next()) == null;
    }

    /** Removes the oldest message, and as many of the next as fit with it. */
    List<Message> take(int roomBytes) {
        List<Message> taken = new ArrayList<>();
        int left = roomBytes;
        for (Message message : waiting.keySet()) {
            left -= Message.sizeOf(List.of(message));
            if (left < 0 && !taken.isEmpty()) {
                break;
            }
            taken.add(message);
        }
        taken.forEach(waiting::remove);
        return taken;
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }
}
