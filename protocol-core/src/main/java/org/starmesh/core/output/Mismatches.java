package org.starmesh.core.output;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.core.Mismatch;
import org.starmesh.core.Peer;

/**
 * The latest evidence of peers that are set up differently from this node. Any sender can add to it, so its size is
 * bounded.
 */
public final class Mismatches {
    private static final int MAX_PER_KIND = 8;
    private static final long REMEMBER_MILLIS = 150_000;

    private final Outbox outbox;
    private final Map<Mismatch.Kind, Map<Peer, Long>> seenAt = new EnumMap<>(Mismatch.Kind.class);

    Mismatches(Outbox outbox) {
        this.outbox = outbox;
    }

    public void note(Peer peer, Mismatch.Kind kind, long now) {
        note(peer, kind, "", now);
    }

    /** Records a mismatch. The detail appears only in the warning, and is not kept. */
    public void note(Peer peer, Mismatch.Kind kind, String detail, long now) {
        Map<Peer, Long> peers = seenAt.computeIfAbsent(kind, _kind -> new LinkedHashMap<>());
        peers.remove(peer);
        peers.put(peer, now);
        if (peers.size() > MAX_PER_KIND) {
            peers.remove(peers.keySet().iterator().next());
        }
        outbox.warn(
                kind.name(),
                () -> peer + " " + kind.finding() + (detail.isEmpty() ? "" : " (" + detail + ")") + "; "
                        + kind.remedy(),
                now);
    }

    /** Forgets every mismatch of keys with the peer. */
    public void clearKeys(Peer peer) {
        clear(peer, Mismatch.Kind.UNSIGNED);
        clear(peer, Mismatch.Kind.WRONG_KEY);
        clear(peer, Mismatch.Kind.NO_KEY);
    }

    public void clear(Peer peer, Mismatch.Kind kind) {
        Map<Peer, Long> peers = seenAt.get(kind);
        if (peers != null) {
            peers.remove(peer);
        }
    }

    public List<Mismatch> recent(long now) {
        List<Mismatch> recent = new ArrayList<>();
        seenAt.forEach((kind, peers) -> peers.forEach((peer, at) -> {
            if (now - at < REMEMBER_MILLIS) {
                recent.add(new Mismatch(peer, kind, now - at));
            }
        }));
        return List.copyOf(recent);
    }
}
