package org.starmesh.core.demand;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.starmesh.core.output.Outbox;

/** Remembers keys for a while, so that a flood is handled once. When it is full, no key counts as new. */
public final class RecentKeys<K> {
    private static final int MAX_KEYS = 8192;

    private final Outbox outbox;
    /** Oldest first. */
    private final Map<K, Long> addedAt = new LinkedHashMap<>();

    public RecentKeys(Outbox outbox) {
        this.outbox = outbox;
    }

    /** Returns false if the key was added less than the given time ago, or there is no room for it. */
    public boolean add(K key, long rememberMillis, long now) {
        for (Iterator<Long> oldest = addedAt.values().iterator();
                oldest.hasNext() && now - oldest.next() >= rememberMillis; ) {
            oldest.remove();
        }
        if (addedAt.size() >= MAX_KEYS) {
            outbox.refuse("a search", MAX_KEYS + " recent searches", now);
            return false;
        }
        return addedAt.putIfAbsent(key, now) == null;
    }
}
