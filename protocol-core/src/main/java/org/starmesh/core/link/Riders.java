package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.starmesh.core.wire.Message;

/** The messages that wait for one interface's next broadcast. A copy of one that is still waiting adds nothing. */
final class Riders {
    private static final int MOST_WAITING = 256;
    private static final int LONG_LINE = 32;

    private final Set<Message> waiting = new LinkedHashSet<>();

    /** Returns false if the oldest had to make way. */
    boolean add(Message message) {
        waiting.add(message);
        return waiting.size() <= MOST_WAITING
                || !waiting.remove(waiting.iterator().next());
    }

    /** The oldest, and as many more as fit with it. */
    List<Message> take(int roomBytes) {
        List<Message> taken = new ArrayList<>();
        int left = roomBytes;
        for (Message message : waiting) {
            left -= Message.sizeOf(List.of(message));
            if (left < 0 && !taken.isEmpty()) {
                break;
            }
            taken.add(message);
        }
        taken.forEach(waiting::remove);
        return taken;
    }

    boolean isLong() {
        return waiting.size() >= LONG_LINE;
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }
}
