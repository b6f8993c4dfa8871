package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.netstate.ExportLedger.Outcome;
import org.starmesh.daemon.netstate.ForeignRoutes.Outlet;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;

/**
 * What this node announces, and at what cost: its addresses, the prefixes of {@code announce}, and redistributed routes.
 * A prefix with several of these reasons gets the lowest cost. New facts only mark the prefixes that they bear on, and
 * {@link #refresh} decides those again.
 */
public final class Exports {
    private static final Cost FREE = new Cost(0);

    /**
     * The routes of one family that one rule matches on one interface.
     *
     * @param interfaceName empty for routes that discard
     * @param gateway told apart only if the rule has a check, so that there are few paths
     * @param source the routes' source prefix, likewise
     */
    public record Path(
            RedistributionRule rule,
            String interfaceName,
            boolean ipv4,
            Optional<Address> gateway,
            Optional<Prefix> source) {}

    /**
     * What one refresh changed.
     *
     * @param announced the prefixes that are new, or have a new cost
     * @param touched every prefix whose offer, kernel routes or configuration may have changed
     * @param hasSideEffects whether it changes what must forward, or which of this node's addresses the mesh can reach
     */
    public record Change(
            Map<Prefix, Cost> announced, Set<Prefix> withdrawn, Set<Prefix> touched, boolean hasSideEffects) {
        static final Change NONE = new Change(Map.of(), Set.of(), Set.of(), false);
    }

    private final ExportLedger ledger = new ExportLedger();
    private final List<Consumer<Change>> listeners = new ArrayList<>();
    private Config config = new Config.Builder().build();
    private NetState view = NetState.EMPTY;
    private AnnouncedExits announcedExits = new AnnouncedExits(Map.of());
    private RedistributionRules rules = new RedistributionRules(List.of());
    private NestedPrefixes<List<InterfaceAddress>> localAddresses = new NestedPrefixes<>();
    private Set<Prefix> addresses = Set.of();
    private Predicate<Path> dead = _path -> false;
    private Predicate<Prefix> filter = _prefix -> true;
    private Set<Prefix> marked = new HashSet<>();

    /** Routed prefixes and addresses that can move the exits of the announced prefixes around and inside them. */
    private Set<Prefix> moved = new HashSet<>();

    /** For a single look at the kernel. */
    public static Exports of(Config config, NetState view, List<Candidate> candidates) {
        Exports exports = new Exports();
        exports.use(config, view, candidates);
        exports.refresh(view.foreign().prefixes());
        return exports;
    }

    /** The listener is told of each change, on the routing thread, before the router is. */
    public void listen(Consumer<Change> listener) {
        listeners.add(listener);
    }

    /** The addresses of a mesh interface are announced even while it is down, since other interfaces can still reach them. */
    public void use(Config newConfig, NetState newView, List<Candidate> candidates) {
        if (!newConfig.announced().equals(config.announced())) {
            announcedExits = new AnnouncedExits(newConfig.announced());
            markDifferences(config.announced(), newConfig.announced(), newView);
            markDifferences(newConfig.announced(), config.announced(), newView);
        }
        if (!newConfig.redistribute().equals(config.redistribute())) {
            rules = new RedistributionRules(newConfig.redistribute());
            ledger.forgetRules();
            markAll(newConfig, newView);
        }
        for (NetDevice device :
                difference(view.devices().values(), newView.devices().values())) {
            NetDevice before = view.devices().get(device.index());
            NetDevice after = newView.devices().get(device.index());
            boolean isAlike = before != null
                    && after != null
                    && before.name().equals(after.name())
                    && before.isRunning() == after.isRunning();
            if (!isAlike && !newConfig.redistribute().isEmpty()) {
                marked.addAll(newView.foreign().prefixesBy(new Outlet(device.index(), true)));
                marked.addAll(newView.foreign().prefixesBy(new Outlet(device.index(), false)));
            }
        }
        for (InterfaceAddress each : difference(view.addresses(), newView.addresses())) {
            moved.add(Prefix.host(Addresses.of(each.address())));
            if (Addresses.isIpv4LinkLocal(each.address())) {
                // It decides whether a default route is a link-local fallback.
                marked.add(Addresses.IPV4_DEFAULT);
            }
        }
        localAddresses = NestedPrefixes.of(newView.addresses().stream()
                .collect(Collectors.groupingBy(each -> Prefix.host(Addresses.of(each.address())))));
        Set<Prefix> own = new HashSet<>();
        candidates.forEach(candidate -> candidate.addresses().forEach(address -> own.add(Prefix.host(address))));
        marked.addAll(difference(addresses, own));
        addresses = own;
        config = newConfig;
        view = newView;
    }

    /** The routes of dead paths are not offered. Call this before the first refresh, and {@link #reconsider} when a verdict changes. */
    public void useVerdicts(Predicate<Path> isDead) {
        dead = isDead;
    }

    /** The prefixes that the rule matches are decided again. */
    public void reconsider(RedistributionRule rule) {
        marked.addAll(ledger.matchedBy(rule));
    }

    /** Only prefixes that pass are offered. Every prefix is decided again. */
    public void setFilter(Predicate<Prefix> passes) {
        filter = passes;
        markAll(config, view);
    }

    /** Marks the entries that the other list lacks, and the routes inside them, which give them their exits. */
    private void markDifferences(Map<Prefix, Cost> announced, Map<Prefix, Cost> other, NetState newView) {
        announced.forEach((prefix, cost) -> {
            if (!cost.equals(other.get(prefix))) {
                marked.add(prefix);
                if (prefix.length() > 0) {
                    newView.foreign().within(prefix).map(Addresses::prefixOf).forEach(marked::add);
                }
            }
        });
    }

    private void markAll(Config newConfig, NetState newView) {
        marked.addAll(addresses);
        marked.addAll(config.announced().keySet());
        marked.addAll(newConfig.announced().keySet());
        marked.addAll(newView.foreign().prefixes());
    }

    private static <T> Set<T> difference(Collection<T> before, Collection<T> after) {
        Set<T> either = new HashSet<>(before);
        for (T each : new HashSet<>(after)) {
            if (!either.remove(each)) {
                either.add(each);
            }
        }
        return either;
    }

    public boolean needsRefresh() {
        return !marked.isEmpty() || !moved.isEmpty();
    }

    /** Takes the prefixes whose kernel routes have changed since the last call. */
    public Change refresh(Set<Prefix> rerouted) {
        if (!needsRefresh() && rerouted.isEmpty()) {
            return Change.NONE;
        }
        Set<Prefix> touched = marked;
        touched.addAll(rerouted);
        Set<Prefix> undecided = new HashSet<>(touched);
        Stream.concat(rerouted.stream(), moved.stream())
                .forEach(prefix -> undecided.addAll(announcedExits.dependingOn(prefix)));
        marked = new HashSet<>();
        moved = new HashSet<>();
        Map<Prefix, Cost> announced = new HashMap<>();
        Set<Prefix> withdrawn = new HashSet<>();
        List<Set<?>> needsBefore = ledger.needs().summary();
        for (Prefix prefix : undecided) {
            Cost before = ledger.costOf(prefix);
            Outcome outcome = decide(prefix);
            ledger.put(prefix, outcome);
            Cost cost = outcome.cost();
            if (cost != null && !cost.equals(before)) {
                announced.put(prefix, cost);
            } else if (cost == null && before != null) {
                withdrawn.add(prefix);
            }
        }
        boolean hasSideEffects = !ledger.needs().summary().equals(needsBefore)
                || announced.keySet().stream().anyMatch(this::holdsLocalAddress)
                || withdrawn.stream().anyMatch(this::holdsLocalAddress);
        touched.addAll(announced.keySet());
        touched.addAll(withdrawn);
        Change change = new Change(announced, withdrawn, touched, hasSideEffects);
        listeners.forEach(listener -> listener.accept(change));
        return change;
    }

    private boolean holdsLocalAddress(Prefix prefix) {
        return addressesIn(prefix).anyMatch(Addresses::isAnnounceable);
    }

    /** This node's addresses, of any kind, that lie in the destination. */
    public Stream<InterfaceAddress> addressesIn(Prefix destination) {
        return localAddresses
                .inside(destination)
                .flatMap(host -> Objects.requireNonNull(localAddresses.get(host)).stream());
    }

    private Outcome decide(Prefix prefix) {
        boolean ipv4 = prefix.address().isIpv4();
        Cost cost = config.announced().getOrDefault(prefix, addresses.contains(prefix) ? FREE : null);
        Set<Integer> exits = announcedExits.of(prefix, view, this::holdsLocalAddress);
        Set<Path> paths = new HashSet<>();
        for (RouteMatch match : matches(prefix)) {
            paths.add(match.path());
            if (match.hasCarrier() && ipv4) {
                match.route().nextHops().forEach(hop -> exits.add(hop.interfaceIndex()));
            }
            Cost offer = match.rule().cost();
            if (match.hasCarrier() && !isDead(match) && (cost == null || offer.value() < cost.value())) {
                cost = offer;
            }
        }
        boolean isOffered = cost != null && filter.test(prefix);
        boolean withheld =
                isOffered && prefix.isSourceSpecific() && config.mode().isOnDemand();
        return new Outcome(isOffered && !withheld ? cost : null, ipv4, exits, paths, withheld);
    }

    /** A live view of what is offered. */
    public Set<Prefix> prefixes() {
        return ledger.offered();
    }

    /** Empty if the prefix is not offered. */
    public Optional<Cost> costOf(Prefix prefix) {
        return Optional.ofNullable(ledger.costOf(prefix));
    }

    /** Whether {@code announce} lists the prefix. */
    public boolean isConfigured(Prefix prefix) {
        return config.announced().containsKey(prefix);
    }

    /** The kernel routes to the prefix that a rule matches, offered or not. */
    public List<RouteMatch> matches(Prefix prefix) {
        return rules.matches(prefix, view);
    }

    /** The kernel routes that the rule is the first to match, offered or not. */
    public List<RouteMatch> matches(RedistributionRule rule) {
        return ledger.matchedBy(rule).stream()
                .sorted()
                .flatMap(prefix -> matches(prefix).stream())
                .filter(match -> match.rule().equals(rule))
                .toList();
    }

    /** The routes to so many of each rule's prefixes, offered or not. */
    public List<RouteMatch> someMatches(int prefixesPerRule) {
        return config.redistribute().stream()
                .flatMap(rule -> ledger.matchedBy(rule).stream().limit(prefixesPerRule))
                .distinct()
                .sorted()
                .flatMap(prefix -> matches(prefix).stream())
                .toList();
    }

    public boolean isDead(RouteMatch match) {
        return dead.test(match.path());
    }

    /** Every path that has a route, dead or not. */
    public Set<Path> paths() {
        Set<Path> paths = new HashSet<>();
        ledger.outcomes().forEach(outcome -> paths.addAll(outcome.paths()));
        return paths;
    }

    /** The interfaces behind which the announced IPv4 prefixes lie. Replies arrive there, so they must forward. */
    public Set<String> exits() {
        return announcedExits.names(ledger.needs().exits().keySet(), view);
    }

    /** The interfaces whose routes are redistributed, or would be if they had a carrier. */
    public Set<String> uplinks() {
        Set<String> names = new TreeSet<>(ledger.needs().uplinks().keySet());
        names.remove("");
        return names;
    }

    public boolean hasIpv6() {
        return ledger.needs().families().containsKey(false);
    }

    /** The rules that are the first to match no route. */
    List<RedistributionRule> idleRules() {
        Set<RedistributionRule> idle = new LinkedHashSet<>(config.redistribute());
        paths().forEach(path -> idle.remove(path.rule()));
        return List.copyOf(idle);
    }

    /** Whether a source-specific prefix is not offered only because the mode has no such routes. */
    boolean isWithheld(Prefix prefix) {
        return ledger.isWithheld(prefix);
    }
}
