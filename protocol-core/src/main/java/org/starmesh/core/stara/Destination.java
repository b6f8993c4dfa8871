package org.starmesh.core.stara;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.starmesh.core.RouterId;

/**
 * The next hops towards one announcer of a prefix. Routers are ordered by higher sequence number, then lower distance,
 * then lower id, and every next hop is ahead of this router in that order. No router ever moves back in it, so no
 * choice of shares can make a loop.
 */
final class Destination {
    private static final int MAX_NEXT_HOPS = 4;
    private static final int MAX_BIDS = 4;

    /**
     * A source claims to be this much farther than it is. That puts more neighbors ahead of it, and so opens paths that
     * are up to two hops longer than the shortest.
     */
    private static final int SOURCE_SLACK = 2;

    final Offer.Key key;
    final TrafficShares shares = new TrafficShares();
    long activeAt;
    /**
     * Whether this node's own packets go there. A distance cannot rise within a sequence number, so the slack applies
     * from the next one.
     */
    boolean isSource;

    private final RouterId self;
    /** The distances that the neighbors offer under the present sequence number. */
    private final Map<RouterId, Integer> distances = new TreeMap<>();

    /** The distances that the neighbors have last offered, under any sequence number. */
    private final Map<RouterId, Integer> heard = new TreeMap<>();

    private int sequence;
    private int lowestDistance = Offer.WITHDRAWN;
    private boolean local;
    private int bids;

    Destination(RouterId self, Offer.Key key, int sequence) {
        this.self = self;
        this.key = key;
        this.sequence = sequence;
    }

    Offer offer() {
        return new Offer(key, sequence, local ? 0 : isReachable() ? lowestDistance : Offer.WITHDRAWN);
    }

    boolean isReachable() {
        return !shares.nextHops().isEmpty();
    }

    /** At the announcer: starts a new sequence number. */
    void reissue(boolean announced) {
        sequence++;
        local = announced;
    }

    /**
     * At the announcer: answers a sequence number that it did not issue, by issuing the next. A number left from an
     * earlier run needs one or two such bids. A live router with the same id would answer every bid, so after a few the
     * number is only matched.
     */
    void outbid(int heard, boolean announced) {
        sequence = heard;
        local = announced;
        if (bids < MAX_BIDS) {
            bids++;
            sequence++;
        }
    }

    /** Takes in a neighbor's offer. An offer with an older sequence number counts as withdrawn. */
    void take(RouterId from, Offer offer) {
        heard.compute(from, (_from, _before) -> offer.distance() == Offer.WITHDRAWN ? null : offer.distance());
        int ahead = offer.sequence() - sequence;
        if (ahead > 0) {
            sequence = offer.sequence();
            lowestDistance = Offer.WITHDRAWN;
            distances.clear();
        }
        if (ahead < 0 || offer.distance() == Offer.WITHDRAWN) {
            distances.remove(from);
        } else {
            distances.put(from, offer.distance());
        }
    }

    void forget(RouterId neighbor) {
        distances.remove(neighbor);
        heard.remove(neighbor);
    }

    /** The neighbors that offer this destination, whether or not they may be next hops. */
    Set<RouterId> offeredBy() {
        return heard.keySet();
    }

    int distanceOf(RouterId neighbor) {
        return heard.getOrDefault(neighbor, Offer.WITHDRAWN);
    }

    void choose(Map<RouterId, OutLink> links, Predicate<RouterId> isPermitted) {
        heard.keySet().retainAll(links.keySet());
        distances.keySet().retainAll(links.keySet());
        Map<RouterId, Integer> through = new TreeMap<>();
        distances.forEach((router, distance) -> {
            OutLink link = Objects.requireNonNull(links.get(router));
            if (isPermitted.test(router)
                    && link.nextHopFor(key.prefix()).isPresent()
                    && distance + link.length() + SOURCE_SLACK < Offer.WITHDRAWN) {
                through.put(router, distance + link.length());
                lowestDistance = Math.min(lowestDistance, distance + link.length() + (isSource ? SOURCE_SLACK : 0));
            }
        });
        List<RouterId> allowed = through.keySet().stream()
                .filter(this::isAhead)
                .sorted(Comparator.comparing(router -> through.getOrDefault(router, 0)))
                .limit(MAX_NEXT_HOPS)
                .toList();
        shares.setNextHops(
                allowed,
                allowed.stream()
                        .filter(router -> Objects.equals(through.get(router), through.get(allowed.get(0))))
                        .toList());
    }

    /** Whether the neighbor's offer has the present sequence number. */
    boolean hasCurrentOfferFrom(RouterId neighbor) {
        return distances.containsKey(neighbor);
    }

    /** The distance that a next hop must undercut. */
    int lowestDistance() {
        return lowestDistance;
    }

    boolean isAhead(RouterId neighbor) {
        int theirs = distances.getOrDefault(neighbor, Offer.WITHDRAWN);
        return theirs < lowestDistance || (theirs == lowestDistance && neighbor.compareTo(self) < 0);
    }
}
