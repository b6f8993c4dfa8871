package org.starmesh.core.demand;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.DataOutcome;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.wire.ByteReader;

/**
 * Queues the packets that have no route, and runs one search for each of their destinations. Memory and the rate of
 * failing searches are bounded.
 */
public final class RouteDiscovery {
    private static final int MAX_SEARCHES = 128;
    /** A search is retried this long after a neighbor appears, which lets that neighbor's other links come up too. */
    private static final long NEW_NEIGHBOR_MILLIS = 300;

    private static final int MAX_BYTES = 2 << 20;
    private static final int ATTEMPT_BURST = 64;
    private static final long ATTEMPT_GAP_MILLIS = 500;

    /** The wait after a flood, for modes whose paper names none: from half a second, doubling to four. */
    public static long backOffMillis(int floodsBefore) {
        return 500L << Math.min(floodsBefore, 3);
    }

    /** What a mode supplies: how to forward a packet, and how to ask for a route. */
    public interface Seeker {
        /** Sends the packet and returns true, if there is a route. */
        boolean forward(SearchTarget target, ByteBuffer packet, long now);

        /** Asks the mesh, and returns how long to wait for an answer. Attempts count from 0. */
        long seek(SearchTarget target, Address source, int attempt, long now);
    }

    private record Waiting(ByteBuffer packet, long since) {}

    private static final class Search {
        final SearchTarget target;
        final Deque<Waiting> packets = new ArrayDeque<>();
        int attempts;
        long nextAttemptAt;

        Search(SearchTarget target) {
            this.target = target;
        }
    }

    private final Seeker seeker;
    private final Outbox outbox;
    /** Oldest first. A search without packets is kept until its next attempt is due, so that its back-off holds. */
    private final Map<Address, Search> searches = new LinkedHashMap<>();

    private final TokenBucket attempts = new TokenBucket(ATTEMPT_BURST, ATTEMPT_GAP_MILLIS);
    private Settings settings;
    private Set<RouterId> neighbors = Set.of();
    private int heldBytes;

    public RouteDiscovery(Settings settings, Seeker seeker, Outbox outbox) {
        this.settings = settings;
        this.seeker = seeker;
        this.outbox = outbox;
    }

    public void configure(Settings changed) {
        settings = changed;
    }

    public SearchTarget targetFor(Address destination) {
        return SearchTarget.of(destination, settings.meshPrefixes());
    }

    /** Forwards the packet at once, unless it has no route or would overtake others. */
    public void offer(ByteBuffer packet, long now) {
        if (!IpHeader.isWhole(packet)) {
            outbox.tally().data(DataOutcome.MALFORMED);
            return;
        }
        Address destination = IpHeader.destination(packet);
        Search search = searches.isEmpty() ? null : searches.get(destination);
        if ((search == null || search.packets.isEmpty()) && seeker.forward(targetFor(destination), packet, now)) {
            searches.remove(destination);
        } else if (Prefix.host(destination).isRoutable()) {
            hold(search != null ? search : open(destination), packet, now);
        } else {
            outbox.tally().data(DataOutcome.MALFORMED);
        }
    }

    private Search open(Address destination) {
        if (searches.size() >= MAX_SEARCHES) {
            // An address scan queues only a packet or two for each address, so evicting the shortest queue spares real
            // flows.
            Search weakest = Collections.min(searches.values(), Comparator.comparingInt(each -> each.packets.size()));
            while (!weakest.packets.isEmpty()) {
                drop(weakest);
            }
            searches.remove(weakest.target.address());
        }
        Search search = new Search(targetFor(destination));
        searches.put(destination, search);
        return search;
    }

    private void hold(Search search, ByteBuffer packet, long now) {
        search.packets.add(new Waiting(ByteBuffer.wrap(ByteReader.copyOf(packet)), now));
        heldBytes += packet.remaining();
        while (search.packets.size() > settings.get(Constant.DISCOVERY_QUEUE_PACKETS)) {
            drop(search);
        }
        while (heldBytes > MAX_BYTES) {
            drop(Collections.max(searches.values(), Comparator.comparingInt(each -> each.packets.size())));
        }
    }

    /**
     * Drops the second packet, unless there is only one. The first is kept because it opens the connection, and because
     * its expiry gives the sender an ICMP error.
     */
    private void drop(Search search) {
        Waiting first = search.packets.size() > 1 ? search.packets.remove() : null;
        take(search);
        if (first != null) {
            search.packets.addFirst(first);
        }
        outbox.tally().data(DataOutcome.QUEUE_FULL);
    }

    private ByteBuffer take(Search search) {
        ByteBuffer packet = search.packets.remove().packet();
        heldBytes -= packet.remaining();
        return packet;
    }

    /** A new neighbor may offer the missing route, so each search is retried soon, within the rate limit. */
    public void neighborsChanged(Set<RouterId> current, long now) {
        if (!neighbors.containsAll(current)) {
            for (Search search : searches.values()) {
                if (search.nextAttemptAt > now + NEW_NEIGHBOR_MILLIS && !search.packets.isEmpty()) {
                    search.nextAttemptAt = now + NEW_NEIGHBOR_MILLIS;
                }
            }
        }
        neighbors = Set.copyOf(current);
    }

    public void poll(long now) {
        if (searches.isEmpty()) {
            return;
        }
        searches.values().removeIf(search -> releaseOrExpire(search, now));
        if (now < attempts.availableAt()) {
            return;
        }
        List<Search> due = searches.values().stream()
                .filter(search -> now >= search.nextAttemptAt)
                .sorted(Comparator.comparingInt(search -> -search.packets.size()))
                .toList();
        for (Search search : due) {
            if (attempts.take(now)) {
                Address source = IpHeader.source(search.packets.getLast().packet());
                search.nextAttemptAt = now + seeker.seek(search.target, source, search.attempts++, now);
            }
        }
    }

    /**
     * Forwards the packets that now have a route, and rejects those that have expired. Returns whether the search is
     * over.
     */
    private boolean releaseOrExpire(Search search, long now) {
        boolean found = false;
        while (!search.packets.isEmpty()
                && seeker.forward(search.target, search.packets.element().packet(), now)) {
            take(search);
            outbox.tally().data(DataOutcome.RELEASED);
            found = true;
        }
        if (found) {
            // Only searches that fail count against the rate limit.
            attempts.giveBack(search.attempts);
        }
        while (now >= expiryOf(search)) {
            outbox.act(new Action.Reject(take(search)));
            outbox.tally().data(DataOutcome.UNREACHABLE);
        }
        return search.packets.isEmpty() && (found || now >= search.nextAttemptAt);
    }

    private long expiryOf(Search search) {
        return search.packets.isEmpty()
                ? Router.NEVER
                : search.packets.element().since() + settings.get(Constant.DISCOVERY_QUEUE_TIME);
    }

    public long nextWake() {
        long soonest = Router.NEVER;
        for (Search search : searches.values()) {
            soonest = Math.min(
                    soonest, Math.min(expiryOf(search), Math.max(search.nextAttemptAt, attempts.availableAt())));
        }
        return soonest;
    }
}
