package org.starmesh.core.stara;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.demand.PrefixSet;
import org.starmesh.core.demand.PrefixTable;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.SharedPrefixes;
import org.starmesh.core.output.TopologyBuilder;
import org.starmesh.core.sorted.SortedList;

/** The destinations that have lately been sought anywhere in the mesh, and the offers that the neighbors are owed. */
final class Destinations {

    /**
     * How long an idle destination is kept, in route lifetimes. Routers beside the path in use see no traffic, yet are
     * the ones tried when it fails.
     */
    private static final int MEMORY_LIFETIMES = 3;

    private final RouterId self;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final PrefixTable<Map<RouterId, Destination>> byPrefix = new PrefixTable<>();
    private final Set<Offer.Key> owed = new TreeSet<>();
    /** The targets that this node's own packets are waiting for, and when each was last sought. */
    private final Map<SearchTarget, Long> soughtAt = new HashMap<>();

    private final SharedPrefixes shared;

    private Settings settings;
    private PrefixSet own = PrefixSet.EMPTY;
    private Map<RouterId, OutLink> links = Map.of();
    private int count;
    private boolean changed;

    Destinations(Settings settings, Outbox outbox, RandomGenerator random) {
        self = settings.id();
        this.settings = settings;
        this.outbox = outbox;
        this.random = random;
        shared = outbox.sharedPrefixes();
    }

    void configure(Settings reconfigured) {
        settings = reconfigured;
        all().forEach(destination -> change(destination, () -> {}));
    }

    void announce(SortedList<Prefix> prefixes) {
        SortedList<Prefix> before = own.sorted();
        own = new PrefixSet(prefixes);
        prefixes.changesSince(before, this::ownChanged, this::ownChanged);
    }

    private void ownChanged(Prefix prefix) {
        changed |= !of(prefix).isEmpty();
        Destination local = get(new Offer.Key(prefix, self));
        if (local != null && (local.offer().distance() == 0) != isOwn(prefix)) {
            reissue(local);
        }
        reportSharing(prefix);
    }

    private void reportSharing(Prefix prefix) {
        shared.update(
                prefix,
                of(prefix).stream()
                        .filter(each -> isOwn(prefix) && !each.offeredBy().isEmpty())
                        .map(each -> each.key.announcer())
                        .toList());
    }

    void stop() {
        shared.clear();
    }

    void sought(SearchTarget target, Address source, long now) {
        if (own.answers(SearchTarget.anyFor(source))) {
            soughtAt.put(target, now);
        }
    }

    /** Null unless the neighbors offer the prefix in vain. */
    @Nullable
    RouteReason whyRefused(Prefix prefix) {
        return isOwn(prefix) ? null : filter().whyRefused(of(prefix), links);
    }

    Map<Prefix, RouteReason> refused() {
        Map<Prefix, RouteReason> refused = new TreeMap<>();
        byPrefix.entries().keySet().forEach(prefix -> refused.compute(prefix, (_prefix, _none) -> whyRefused(prefix)));
        return Collections.unmodifiableMap(refused);
    }

    boolean isOwn(Prefix prefix) {
        return own.contains(prefix);
    }

    /** Returns the links to the neighbors that are new or have restarted, which hold none of this router's offers. */
    List<OutLink> setLinks(Map<RouterId, OutLink> current) {
        List<OutLink> newcomers = current.values().stream()
                .filter(link -> Optional.ofNullable(links.get(link.router()))
                        .filter(old -> old.session() == link.session())
                        .isEmpty())
                .toList();
        links = current;
        all().forEach(destination ->
                change(destination, () -> newcomers.forEach(link -> destination.forget(link.router()))));
        return newcomers;
    }

    Map<RouterId, OutLink> links() {
        return links;
    }

    /**
     * If one of this node's prefixes answers the target, makes sure that it is offered, and returns it. {@code anew}
     * also raises its sequence number.
     */
    @Nullable
    Prefix answer(SearchTarget target, boolean anew, long now) {
        Prefix prefix = own.longestMatch(target);
        Destination destination = prefix == null ? null : open(new Offer.Key(prefix, self), random.nextInt(), now);
        if (destination != null && (anew || destination.offer().distance() != 0)) {
            reissue(destination);
        }
        if (destination != null) {
            destination.activeAt = now;
        }
        return prefix;
    }

    private void reissue(Destination destination) {
        destination.reissue(isOwn(destination.key.prefix()));
        owed.add(destination.key);
    }

    void take(RouterId from, Offer offer, long now) {
        Offer.Key key = offer.key();
        boolean isUnknown = get(key) == null;
        Destination destination =
                isUnknown && offer.distance() == Offer.WITHDRAWN ? null : open(key, offer.sequence(), now);
        if (destination == null) {
            return;
        }
        int ahead = offer.sequence() - destination.offer().sequence();
        if (!key.announcer().equals(self)) {
            destination.isSource |= soughtAt.keySet().stream().anyMatch(target -> target.isAnsweredBy(key.prefix()));
            change(destination, () -> destination.take(from, offer));
        } else if (isUnknown || ahead > 0) {
            // The offer's sequence number is left from an earlier run, or from before this router forgot its own idle
            // destination.
            destination.outbid(offer.sequence(), isOwn(key.prefix()));
            owed.add(key);
        }
        if (ahead < 0) {
            owed.add(key);
        }
    }

    /** Called when data for the destination comes from one of its next hops. Only lost state can cause such a loop. */
    void dropNextHop(Destination destination, RouterId neighbor) {
        change(destination, () -> destination.forget(neighbor));
        owed.add(destination.key);
    }

    private void change(Destination destination, Runnable change) {
        Offer before = destination.offer();
        change.run();
        Prefix prefix = destination.key.prefix();
        OfferFilter filter = filter();
        Collection<Destination> all = of(prefix);
        if (all.stream().allMatch(filter::accepts)) {
            choose(destination, before, _neighbor -> true);
        } else {
            all.forEach(each -> choose(
                    each,
                    each == destination ? before : each.offer(),
                    neighbor -> filter.accepts(each) && filter.leadsToAccepted(neighbor, all)));
            if (!isOwn(prefix) && all.stream().noneMatch(filter::accepts)) {
                outbox.reportFiltered(prefix);
            }
        }
        changed = true;
        reportSharing(prefix);
    }

    private void choose(Destination destination, Offer before, Predicate<RouterId> isPermitted) {
        destination.choose(links, isPermitted);
        if (!destination.offer().equals(before)) {
            owed.add(destination.key);
        }
    }

    private @Nullable Destination open(Offer.Key key, int sequence, long now) {
        Destination destination = get(key);
        if (destination == null && count >= outbox.capacity().routers()) {
            outbox.refuse("an offer of " + key, outbox.capacity().routers() + " destinations", now);
        } else if (destination == null) {
            destination = new Destination(self, key, sequence);
            destination.activeAt = now;
            Map<RouterId, Destination> announcers =
                    Objects.requireNonNullElseGet(byPrefix.get(key.prefix()), TreeMap::new);
            announcers.put(key.announcer(), destination);
            byPrefix.put(key.prefix(), announcers);
            count++;
        }
        return destination;
    }

    @Nullable
    Destination get(Offer.Key key) {
        Map<RouterId, Destination> announcers = byPrefix.get(key.prefix());
        return announcers == null ? null : announcers.get(key.announcer());
    }

    OfferFilter filter() {
        return new OfferFilter(settings);
    }

    Collection<Destination> of(Prefix prefix) {
        Map<RouterId, Destination> announcers = byPrefix.get(prefix);
        return announcers == null ? List.of() : announcers.values();
    }

    Stream<Destination> all() {
        return byPrefix.entries().values().stream().flatMap(announcers -> announcers.values().stream());
    }

    /** The nearest reachable announcer of each prefix that this node does not announce itself. */
    PrefixTable<Destination> nearest() {
        PrefixTable<Destination> nearest = new PrefixTable<>();
        all().filter(each -> each.isReachable() && !isOwn(each.key.prefix())).forEach(each -> {
            Destination rival = nearest.get(each.key.prefix());
            if (rival == null || each.offer().distance() < rival.offer().distance()) {
                nearest.put(each.key.prefix(), each);
            }
        });
        return nearest;
    }

    /** This router's offers for the wanted prefixes, except withdrawn ones. */
    List<Offer> offers(Predicate<Prefix> wanted) {
        return all().map(Destination::offer)
                .filter(offer -> offer.distance() != Offer.WITHDRAWN
                        && wanted.test(offer.key().prefix()))
                .toList();
    }

    boolean owesOffers() {
        return !owed.isEmpty();
    }

    List<Offer.Key> takeOwed() {
        List<Offer.Key> taken = List.copyOf(owed);
        owed.clear();
        return taken;
    }

    List<Offer> offersFor(List<Offer.Key> keys) {
        return keys.stream()
                .map(this::get)
                .filter(Objects::nonNull)
                .map(Destination::offer)
                .toList();
    }

    /** Returns whether any next hop may have changed since the last call. */
    boolean takeChanged() {
        boolean was = changed;
        changed = false;
        return was;
    }

    /** This router's own links, and which routers announce what has been sought. */
    Topology toTopology(Predicate<RouterId> inUse) {
        TopologyBuilder topology = new TopologyBuilder();
        topology.addNode(self, own.sorted());
        links.forEach((router, link) -> topology.addEdge(self, router, link.cost(), inUse.test(router)));
        all().filter(each -> !each.offeredBy().isEmpty())
                .forEach(each -> topology.addNode(each.key.announcer(), List.of(each.key.prefix())));
        return topology.build();
    }

    void age(long now) {
        soughtAt.values().removeIf(at -> now - at >= settings.get(Constant.DISCOVERY_QUEUE_TIME));
        long memory = MEMORY_LIFETIMES * settings.get(Constant.DISCOVERY_ROUTE_LIFETIME);
        all().filter(destination -> now - destination.activeAt >= memory)
                .toList()
                .forEach(this::erase);
    }

    private void erase(Destination destination) {
        of(destination.key.prefix()).remove(destination);
        byPrefix.entries().remove(destination.key.prefix(), Map.of());
        count--;
        changed = true;
        reportSharing(destination.key.prefix());
    }
}
