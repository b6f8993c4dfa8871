package org.starmesh.core.auth;

import java.util.LinkedHashMap;
import java.util.Map;
import org.starmesh.core.Peer;

/**
 * Notices a correctly signed session that keeps broadcasting and never answers a challenge, so that the operator can be
 * told. Its size is bounded.
 */
final class UnansweredChallenges {
    private static final int MAX_WATCHED = 64;
    private static final long SIGHTING_GAP_MILLIS = 3000;
    private static final int MAX_SIGHTINGS = 4;

    private record Sender(Peer peer, long stream) {}

    private record Sightings(int times, long lastCount, long lastAt) {}

    private final Map<Sender, Sightings> watched = new LinkedHashMap<>();

    /**
     * Counts a broadcast of an unproven session, unless its counter has not risen, as in a recording that is played again
     * and again. Returns whether this sighting is one too many.
     */
    boolean countSighting(Peer peer, long stream, long count, long now) {
        Sender sender = new Sender(peer, stream);
        Sightings seen = watched.getOrDefault(sender, new Sightings(0, -1, -SIGHTING_GAP_MILLIS));
        if (count <= seen.lastCount()) {
            return false;
        }
        boolean counts = now - seen.lastAt() >= SIGHTING_GAP_MILLIS;
        watched.put(sender, new Sightings(seen.times() + (counts ? 1 : 0), count, counts ? now : seen.lastAt()));
        if (watched.size() > MAX_WATCHED) {
            watched.remove(watched.keySet().iterator().next());
        }
        return counts && seen.times() + 1 >= MAX_SIGHTINGS;
    }

    void forget(Peer peer, long stream) {
        watched.remove(new Sender(peer, stream));
    }
}
