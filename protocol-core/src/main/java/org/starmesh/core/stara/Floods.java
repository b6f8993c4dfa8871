package org.starmesh.core.stara;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.RecentKeys;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;

/**
 * Sends STARA's broadcasts. They go out even on interfaces without a neighbor, to reach listeners that this router
 * cannot hear. Each carries a beacon.
 */
final class Floods {
    private static final long REMEMBER_MILLIS = 30_000;
    private static final long NONCE_MILLIS = 1500;

    /**
     * Longer than the longest usual gap between hellos, since an idle listener sends its changed offers with the last
     * nonce that it heard.
     */
    private static final long NONCE_VALID_MILLIS = 30_000;

    /** When and where a nonce was first sent. */
    record Sent(String interfaceName, int nonce, long at) {}

    private final RouterId self;
    private final Neighborhood neighborhood;
    private final Retransmitter retransmitter;
    private final RandomGenerator random;
    private final RecentKeys<StaraMessage.Flood> seen;
    private final Deque<Sent> beacons = new ArrayDeque<>();
    private int lastNumber;

    Floods(
            RouterId self,
            Retransmitter retransmitter,
            Outbox outbox,
            Neighborhood neighborhood,
            RandomGenerator random) {
        this.self = self;
        this.retransmitter = retransmitter;
        this.neighborhood = neighborhood;
        this.random = random;
        seen = new RecentKeys<>(outbox);
        lastNumber = random.nextInt();
    }

    StaraMessage.Flood start(int hops) {
        return new StaraMessage.Flood(self, ++lastNumber, hops);
    }

    /** Remembers the flood, and returns whether it is new and another router's. */
    boolean markSeen(StaraMessage.Flood flood, long now) {
        return !flood.origin().equals(self) && seen.add(flood.withHops(0), REMEMBER_MILLIS, now);
    }

    /** Passes a flood on, if it has a hop left. */
    void relay(StaraMessage.Flood flood, Function<StaraMessage.Flood, StaraMessage> onward, long now) {
        if (flood.hops() > 1) {
            StaraMessage message = onward.apply(flood.withHops(flood.hops() - 1));
            broadcast(() -> message, now);
        }
    }

    /** The message is composed anew for each retransmission, so that none is outdated. */
    void broadcast(Supplier<StaraMessage> message, long now) {
        retransmitter.broadcastBy(at -> neighborhood.broadcastEverywhere(List.of(message.get()), at), 0, now);
    }

    void sendBeacon(long now) {
        neighborhood.broadcastEverywhere(List.of(), now);
    }

    StaraMessage.Beacon beacon(String interfaceName, long now) {
        beacons.removeIf(sent -> now - sent.at() >= NONCE_VALID_MILLIS);
        for (Sent sent : beacons) {
            if (sent.interfaceName().equals(interfaceName) && now - sent.at() < NONCE_MILLIS) {
                return new StaraMessage.Beacon(sent.nonce());
            }
        }
        beacons.addFirst(new Sent(interfaceName, random.nextInt(), now));
        return new StaraMessage.Beacon(beacons.getFirst().nonce());
    }

    Optional<Sent> sent(int nonce, long now) {
        return beacons.stream()
                .filter(sent -> sent.nonce() == nonce && now - sent.at() < NONCE_VALID_MILLIS)
                .findFirst();
    }
}
