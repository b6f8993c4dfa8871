package org.starmesh.core.naming;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;

/** The routers whose names wait for one interface's broadcasts. */
final class NameQueue {
    /** How many more broadcasts are to carry each name, the next in turn first. */
    private final Map<RouterId, Integer> waiting = new LinkedHashMap<>();

    private final int maxWaiting;
    private @Nullable RouterId asked;
    private boolean isAnswering;

    NameQueue(int maxWaiting) {
        this.maxWaiting = maxWaiting;
    }

    void add(RouterId router, int times) {
        if (waiting.size() < maxWaiting || waiting.containsKey(router)) {
            waiting.merge(router, times, Math::max);
        }
    }

    void ask(RouterId neighbor) {
        asked = neighbor;
    }

    /** Whether the queue still holds names that a neighbor has asked for. */
    boolean isAnswering() {
        return isAnswering;
    }

    void startAnswer() {
        isAnswering = true;
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }

    /** Null if not even the first name fits. */
    @Nullable
    NameList take(int roomBytes, Function<RouterId, NameEntry> entries) {
        List<NameEntry> taken = new ArrayList<>();
        Map<RouterId, Integer> again = new LinkedHashMap<>();
        int left = roomBytes - NameList.MAX_HEAD_BYTES;
        for (Iterator<Map.Entry<RouterId, Integer>> each = waiting.entrySet().iterator(); each.hasNext(); ) {
            Map.Entry<RouterId, Integer> next = each.next();
            NameEntry entry = entries.apply(next.getKey());
            left -= entry.bytes().length;
            if (left < 0) {
                break;
            }
            taken.add(entry);
            if (next.getValue() > 1) {
                again.put(next.getKey(), next.getValue() - 1);
            }
            each.remove();
        }
        if (taken.isEmpty()) {
            return null;
        }
        waiting.putAll(again);
        NameList list = new NameList(asked, isAnswering, taken);
        asked = null;
        isAnswering &= !waiting.isEmpty();
        return list;
    }
}
