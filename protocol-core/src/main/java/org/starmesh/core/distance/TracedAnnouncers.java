package org.starmesh.core.distance;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.prefix.Stub;

/** Who announces each prefix. It follows the routing table, and names the prefixes that each change touches. */
final class TracedAnnouncers {
    private static final Comparator<TracedAnnouncer> BY_ID = Comparator.comparing(announcer -> announcer.id);

    private final RouterId self;
    private final Consumer<Prefix> touch;
    private final Outbox outbox;
    private final Map<RouterId, TracedAnnouncer> byId = new TreeMap<>();

    /** Each list is immutable, and in the order of the ids. */
    private final Map<Prefix, List<TracedAnnouncer>> byPrefix = new HashMap<>();

    TracedAnnouncers(RouterId self, Consumer<Prefix> touch, Outbox outbox) {
        this.outbox = outbox;
        this.self = self;
        this.touch = touch;
    }

    void update(RoutingTable routing, OwnPrefixes own, long now) {
        byId.values().removeIf(announcer -> {
            boolean isGone = !routing.routes.containsKey(announcer.id) && !routing.isOwn(announcer.id);
            if (isGone) {
                setOffered(announcer, PrefixListing.EMPTY);
            }
            return isGone;
        });
        renew(open(self, null), null, 0, PrefixListing.carrying(own.direct()));
        own.stubsOf(self)
                .forEach((stub, prefixes) ->
                        renew(open(stub.id(), self), null, stub.cost(), PrefixListing.carrying(prefixes)));
        // Room is counted as if every listing that shrinks had done so, so the order of the announcers cannot matter.
        int room = outbox.capacity().prefixes();
        for (Map.Entry<RouterId, TracedRoute> each : routing.routes.entrySet()) {
            TracedAnnouncer known = byId.get(each.getKey());
            if (known != null && known.offered.charge() > 0) {
                room -= Math.min(
                        known.offered.charge(),
                        each.getValue().column.table.prefixesOf(known.id).charge());
            }
        }
        for (Map.Entry<RouterId, TracedRoute> each : routing.routes.entrySet()) {
            TracedRoute route = each.getValue();
            TracedAnnouncer announcer = open(each.getKey(), route.path.before == null ? null : route.path.before.end);
            PrefixListing listed = route.column.table.prefixesOf(announcer.id);
            int growth = Math.max(0, listed.charge() - announcer.offered.charge());
            if (growth == 0 || growth <= room) {
                room -= growth;
                announcer.refused = null;
            } else {
                listed = refuse(announcer, listed, now);
            }
            renew(announcer, route.successor(), route.distance, listed);
        }
    }

    /** Returns what is kept of the listing: the announcer's own address, and the prefixes that it had before. */
    private PrefixListing refuse(TracedAnnouncer announcer, PrefixListing listed, long now) {
        boolean isNew = !listed.equals(announcer.refused);
        announcer.refused = listed;
        if (!isNew) {
            return announcer.offered;
        }
        outbox.refuse("prefixes of " + announcer.router, outbox.capacity().prefixes() + " prefixes", now);
        return listed.only(Stream.concat(
                announcer.offered.all(), PrefixListing.implied(announcer.id).all()));
    }

    private TracedAnnouncer open(RouterId id, @Nullable RouterId predecessor) {
        return byId.computeIfAbsent(
                id,
                _id -> new TracedAnnouncer(
                        id, predecessor != null && Stub.belongsTo(predecessor, id) ? predecessor : id));
    }

    private void renew(TracedAnnouncer announcer, @Nullable Adjacency successor, int distance, PrefixListing offered) {
        if (!leadsTheSameWay(announcer.successor, successor)) {
            announcer.offered.all().forEach(touch);
        } else if (distance != announcer.distance) {
            announcer.contested.forEach(touch);
        }
        announcer.successor = successor;
        announcer.distance = distance;
        setOffered(announcer, offered);
    }

    private static boolean leadsTheSameWay(@Nullable Adjacency before, @Nullable Adjacency after) {
        return (before == null || after == null)
                ? Objects.equals(before, after)
                : before.router().equals(after.router()) && before.hasPeersOf(after);
    }

    private void setOffered(TracedAnnouncer announcer, PrefixListing offered) {
        offered.changesSince(announcer.offered, prefix -> {
            touch.accept(prefix);
            List<TracedAnnouncer> group = of(prefix);
            if (!offered.has(prefix)) {
                announcer.unlist(prefix);
                regroup(prefix, group.stream().filter(each -> each != announcer).toList());
            } else if (group.isEmpty()) {
                byPrefix.put(prefix, announcer.alone);
            } else if (!group.contains(announcer)) {
                regroup(
                        prefix,
                        Stream.concat(group.stream(), Stream.of(announcer))
                                .sorted(BY_ID)
                                .toList());
            }
        });
        announcer.offered = offered;
    }

    private void regroup(Prefix prefix, List<TracedAnnouncer> group) {
        of(prefix).forEach(announcer -> announcer.contested.remove(prefix));
        byPrefix.compute(prefix, (_prefix, _before) -> group.isEmpty() ? null : group);
        if (group.size() > 1) {
            group.forEach(announcer -> announcer.contested.add(prefix));
        }
    }

    Set<Prefix> prefixes() {
        return byPrefix.keySet();
    }

    List<TracedAnnouncer> of(Prefix prefix) {
        return byPrefix.getOrDefault(prefix, List.of());
    }

    @Nullable
    TracedAnnouncer get(RouterId id) {
        return byId.get(id);
    }

    /** In the order of the ids. */
    Collection<TracedAnnouncer> all() {
        return byId.values();
    }
}
