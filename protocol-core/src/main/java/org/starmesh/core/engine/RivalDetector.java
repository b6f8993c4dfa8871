package org.starmesh.core.engine;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.RecentKeys;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.link.message.PrefixClaim;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.SharedPrefixes;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.wire.PrefixChange;

/**
 * Finds rivals, that is other routers that announce this router's prefixes, in a mode that routes on demand. Searches
 * seldom show them, since a router never searches for what it announces.
 *
 * <p>So a router floods a claim to each new prefix, and to all of them when it joins and rarely after that. Rivals
 * repeat their claims for as long as they hear each other.
 */
final class RivalDetector {
    private static final long[] JOINING_GAPS_MILLIS = {4000, 20_000};
    private static final long ROUTINE_GAP_MILLIS = 3_600_000;
    private static final long CLAIM_GAP_MILLIS = 1000;
    private static final long REPEAT_MILLIS = 30_000;

    /** Two repeats in a row may be lost. */
    private static final long LAPSE_MILLIS = 100_000;

    private static final long REMEMBER_MILLIS = 60_000;
    private static final int MAX_PREFIXES = 1000;
    private static final int MAX_RIVALS = 16;

    private record Flood(RouterId router, int number) {}

    private final RouterId self;
    private final SharedPrefixes shared;
    private final Retransmitter retransmitter;
    private final RecentKeys<Flood> seen;
    private final RandomGenerator random;

    /** When each rival's claim lapses. No inner map is empty. */
    private final Map<Prefix, Map<RouterId, Long>> rivals = new TreeMap<>();

    /** The prefixes that wait to be claimed or, if they are no longer this router's, to be given up. */
    private final Set<Prefix> due = new LinkedHashSet<>();

    private SortedList<Prefix> own = SortedList.empty();
    private int rounds;
    private long roundAt = Router.NEVER;
    private long repeatAt = Router.NEVER;
    private long claimAt = Router.NEVER;

    RivalDetector(RouterId self, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.self = self;
        this.random = random;
        shared = outbox.sharedPrefixes();
        retransmitter = new Retransmitter(outbox, neighborhood, random);
        seen = new RecentKeys<>(outbox);
    }

    void announce(SortedList<Prefix> announced, Settings settings, long now) {
        SortedList<Prefix> before = own;
        own = SortedList.of(announced.stream()
                .filter(settings::isExclusive)
                .limit(MAX_PREFIXES)
                .toList());
        own.changesSince(before, added -> claim(List.of(added), now), removed -> giveUp(removed, now));
    }

    private void giveUp(Prefix prefix, long now) {
        due.remove(prefix);
        if (rivals.remove(prefix) != null) {
            shared.updateClaims(prefix, List.of());
            claim(List.of(prefix), now);
        }
    }

    private void claim(Collection<Prefix> prefixes, long now) {
        if (due.addAll(prefixes)) {
            claimAt = Math.min(claimAt, now + CLAIM_GAP_MILLIS);
        }
    }

    /** Call it when the router, which had no neighbor, has got one. */
    void joined(long now) {
        rounds = 0;
        roundAt = now + JOINING_GAPS_MILLIS[0];
    }

    void receive(PrefixClaim claim, long now) {
        RouterId rival = claim.router();
        if (rival.equals(self) || !seen.add(new Flood(rival, claim.number()), REMEMBER_MILLIS, now)) {
            return;
        }
        retransmitter.broadcast(claim, now);
        claim.prefixes().added().stream().filter(own::has).forEach(prefix -> contest(prefix, rival, now));
        claim.prefixes()
                .removed()
                .forEach(prefix -> rivals.computeIfPresent(prefix, (_prefix, routers) -> {
                    routers.remove(rival);
                    shared.updateClaims(prefix, List.copyOf(routers.keySet()));
                    return routers.isEmpty() ? null : routers;
                }));
    }

    private void contest(Prefix prefix, RouterId rival, long now) {
        Map<RouterId, Long> routers = rivals.computeIfAbsent(prefix, _prefix -> new TreeMap<>());
        boolean hasRoom = routers.size() < MAX_RIVALS || routers.containsKey(rival);
        if (hasRoom && routers.put(rival, now + LAPSE_MILLIS) == null) {
            shared.updateClaims(prefix, List.copyOf(routers.keySet()));
            claim(List.of(prefix), now);
            repeatAt = Math.min(repeatAt, now + REPEAT_MILLIS);
        }
    }

    void poll(long now) {
        if (now >= roundAt) {
            claim(own, now);
            rounds++;
            roundAt = now + (rounds < JOINING_GAPS_MILLIS.length ? JOINING_GAPS_MILLIS[rounds] : ROUTINE_GAP_MILLIS);
        }
        if (now >= repeatAt) {
            lapse(now);
            claim(rivals.keySet(), now);
            repeatAt = rivals.isEmpty() ? Router.NEVER : now + REPEAT_MILLIS;
        }
        if (now >= claimAt) {
            flood(now);
            claimAt = due.isEmpty() ? Router.NEVER : now + CLAIM_GAP_MILLIS;
        }
        retransmitter.poll(now);
    }

    private void lapse(long now) {
        rivals.forEach((prefix, routers) -> {
            routers.values().removeIf(until -> now >= until);
            shared.updateClaims(prefix, List.copyOf(routers.keySet()));
        });
        rivals.values().removeIf(Map::isEmpty);
    }

    private void flood(long now) {
        List<Prefix> batch =
                due.stream().limit(PrefixClaim.MAX_PREFIXES).sorted().toList();
        batch.forEach(due::remove);
        if (!batch.isEmpty()) {
            PrefixChange prefixes = new PrefixChange(
                    batch.stream().filter(own::has).toList(),
                    batch.stream().filter(prefix -> !own.has(prefix)).toList());
            retransmitter.broadcast(new PrefixClaim(self, random.nextInt(), prefixes), now);
        }
    }

    long nextWake() {
        return Math.min(Math.min(roundAt, repeatAt), Math.min(claimAt, retransmitter.nextWake()));
    }

    void stop() {
        rivals.keySet().forEach(prefix -> shared.updateClaims(prefix, List.of()));
    }
}
