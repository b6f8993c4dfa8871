package org.starmesh.core.output;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Peer;

/**
 * The senders of signed datagrams that have yet to answer a challenge. They are not neighbors yet, but they share the
 * channel.
 */
final class UnprovenPeers {
    private static final long REMEMBER_MILLIS = 60_000;
    private static final int MAX_PEERS = 256;

    private final Map<Peer, Long> heardAt = new HashMap<>();
    private final Map<Peer, Long> firstChallengedAt = new HashMap<>();

    void add(Peer peer, long now) {
        if (heardAt.size() < MAX_PEERS || heardAt.containsKey(peer)) {
            heardAt.put(peer, now);
        }
    }

    void challengeSent(Peer peer, long now) {
        firstChallengedAt.putIfAbsent(peer, now);
    }

    /** Forgets the peer. Returns when it was first challenged, or null. */
    @Nullable
    Long remove(Peer peer) {
        heardAt.remove(peer);
        return firstChallengedAt.remove(peer);
    }

    void expire(long now) {
        if (!heardAt.isEmpty()) {
            heardAt.values().removeIf(at -> now - at > REMEMBER_MILLIS);
            firstChallengedAt.keySet().retainAll(heardAt.keySet());
        }
    }

    int count() {
        return heardAt.size();
    }
}
