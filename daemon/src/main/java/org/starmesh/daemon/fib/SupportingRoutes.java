package org.starmesh.daemon.fib;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;

/**
 * Keeps the routes that follow from others: the {@link Backing} of announced prefixes, and those that enforce
 * {@link Precedence}. They are derived destination by destination, and only where something has changed.
 */
public final class SupportingRoutes implements Part {
    private final Reconciler reconciler;
    private final RouteLayer layer;
    private final boolean routesBySource;
    private final Map<Prefix, List<KernelRoute>> derived = new TreeMap<>();

    /** By destination, the source-specific prefixes that are learned or offered. */
    private final Map<Prefix, Set<Prefix>> specific = new TreeMap<>();

    private final NavigableSet<Prefix> announced = new TreeSet<>();

    /** The announced destinations whose backing depends on the router's wider routes. */
    private final NavigableSet<Prefix> followingMesh = new TreeSet<>();

    /** The destinations with a dead route, which gives way to whatever wider route is learned or offered. */
    private final NavigableSet<Prefix> dead = new TreeSet<>();

    private BiConsumer<Prefix, Set<Integer>> uplinkListener = (_route, _uplinks) -> {};
    private KernelPicture picture;
    private SourceAddresses sources = SourceAddresses.NONE;
    private Set<Integer> meshInterfaces = Set.of();
    private List<Prefix> meshPrefixes = List.of();
    private Set<Prefix> changed = new HashSet<>();

    /** Only an on-demand mode has {@code catchAll}, which keeps the routes to the TUN device. */
    public SupportingRoutes(
            Config.KernelSettings marks,
            Reconciler reconciler,
            Optional<Reconciler> catchAll,
            Exports exports,
            boolean routesBySource) {
        this.reconciler = reconciler;
        this.routesBySource = routesBySource;
        layer = reconciler.layerBelow();
        picture = new KernelPicture(marks, reconciler, catchAll, NetState.EMPTY, exports);
        reconciler.listen(this::learnedChanged);
        exports.listen(change -> change.touched().forEach(this::exportChanged));
    }

    /** The listener is told by which interfaces outside the mesh a default route that this node offers now leaves. */
    public void listenToUplinks(BiConsumer<Prefix, Set<Integer>> listener) {
        uplinkListener = listener;
    }

    public void update(
            NetState view, List<Candidate> candidates, SourceAddresses newSources, List<Prefix> newMeshPrefixes) {
        NetState before = picture.view();
        picture = new KernelPicture(picture.marks(), reconciler, picture.catchAll(), view, picture.exports());
        Set<Integer> mesh = new HashSet<>();
        candidates.forEach(candidate -> candidate.device().ifPresent(device -> mesh.add(device.index())));
        if (!newMeshPrefixes.equals(meshPrefixes)) {
            changed.addAll(announced);
        }
        if (picture.catchAll().isPresent()) {
            // The routes to the TUN device, which stand in for dead ones, may have changed.
            changed.add(Addresses.IPV4_DEFAULT);
            changed.addAll(dead);
        }
        if (!newSources.equals(sources)) {
            changed.addAll(specific.keySet());
        }
        Set<InterfaceAddress> oldAddresses = new HashSet<>(before.addresses());
        Set<InterfaceAddress> newAddresses = new HashSet<>(view.addresses());
        for (InterfaceAddress each : oldAddresses) {
            if (!newAddresses.contains(each)) {
                changeAround(Prefix.host(Addresses.of(each.address())));
            }
        }
        for (InterfaceAddress each : view.addresses()) {
            if (!oldAddresses.contains(each)) {
                changeAround(Prefix.host(Addresses.of(each.address())));
            }
        }
        for (NetDevice device : view.devices().values()) {
            NetDevice earlier = before.devices().get(device.index());
            if (!announced.isEmpty() && device.isRunning() != (earlier != null && earlier.isRunning())) {
                view.foreign().prefixesThrough(device.index()).forEach(this::changeWithin);
            }
        }
        sources = newSources;
        meshInterfaces = mesh;
        meshPrefixes = newMeshPrefixes;
    }

    private void learnedChanged(Prefix prefix) {
        index(prefix);
        changed.add(prefix.destination());
        changed.addAll(within(followingMesh, prefix));
        changed.addAll(within(dead, prefix));
    }

    private void exportChanged(Prefix prefix) {
        index(prefix);
        changed.add(prefix.destination());
        changeWithin(prefix);
        changeAround(prefix);
    }

    private void changeWithin(Prefix outer) {
        changed.addAll(within(announced, outer));
        changed.addAll(within(dead, outer));
    }

    private void changeAround(Prefix inner) {
        for (int length = 1; length <= inner.length() && !announced.isEmpty(); length++) {
            Prefix outer = new Prefix(inner.address().masked(length), length);
            if (announced.contains(outer)) {
                changed.add(outer);
            }
        }
    }

    private static List<Prefix> within(NavigableSet<Prefix> destinations, Prefix outer) {
        return Stream.iterate(
                        destinations.ceiling(outer.destination()),
                        each -> each != null && outer.contains(each.address()),
                        destinations::higher)
                .toList();
    }

    private void index(Prefix prefix) {
        if (!prefix.isSourceSpecific()) {
            return;
        }
        if (reconciler.wanted(prefix).isPresent()
                || picture.exports().costOf(prefix).isPresent()) {
            specific.computeIfAbsent(prefix.destination(), _destination -> new TreeSet<>())
                    .add(prefix);
        } else {
            specific.computeIfPresent(
                    prefix.destination(), (_destination, all) -> all.remove(prefix) && all.isEmpty() ? null : all);
        }
    }

    @Override
    public void runDue() {
        if (changed.isEmpty()) {
            return;
        }
        Backing backing = new Backing(picture, meshPrefixes, this::meshBeats);
        Precedence precedence = new Precedence(picture, sources, routesBySource);
        Takeover takeover = new Takeover(picture);
        for (Prefix destination : changed) {
            dead.remove(destination);
            if (picture.foreignFromAnySource(destination).stream().anyMatch(takeover::isDead)) {
                dead.add(destination);
            }
            List<KernelRoute> routes = back(destination, backing);
            routes.addAll(precedence.routesFor(destination, specificTo(destination), routes));
            routes.addAll(takeover.routesToGateways(destination));
            List<KernelRoute> before =
                    routes.isEmpty() ? derived.remove(destination) : derived.put(destination, List.copyOf(routes));
            layer.replace(before == null ? List.of() : before, routes);
            if (destination.length() == 0) {
                uplinkListener.accept(destination, UplinksInUse.of(destination, picture, meshInterfaces));
            }
        }
        changed = new HashSet<>();
    }

    private List<KernelRoute> back(Prefix destination, Backing backing) {
        List<KernelRoute> routes = new ArrayList<>();
        announced.remove(destination);
        followingMesh.remove(destination);
        List<Prefix> prefixes = new ArrayList<>(routesBySource ? specificTo(destination) : Set.of());
        prefixes.add(destination);
        for (Prefix prefix : prefixes) {
            if (backing.isDue(prefix)) {
                Backing.Decision decision = backing.of(prefix);
                decision.route().ifPresent(routes::add);
                announced.add(destination);
                if (decision.followsMesh()) {
                    followingMesh.add(destination);
                }
            }
        }
        return routes;
    }

    private Set<Prefix> specificTo(Prefix destination) {
        return specific.getOrDefault(destination, Set.of());
    }

    /** Whether a learned route takes some of the prefix's packets away from the foreign route that covers it. */
    private boolean meshBeats(Prefix inner, KernelRoute foreign) {
        Prefix covering = Addresses.prefixOf(foreign);
        for (int length = covering.length(); length <= inner.length(); length++) {
            Prefix outer = new Prefix(inner.address().masked(length), length);
            boolean plainWins = length > covering.length()
                    || covering.isSourceSpecific()
                    || !picture.beatsLearned(foreign)
                    || new Takeover(picture).successor(outer).isPresent();
            if ((plainWins && picture.learned(outer).isPresent())
                    || specificTo(outer).stream()
                            .anyMatch(prefix -> picture.learned(prefix).isPresent())) {
                return true;
            }
        }
        return false;
    }

    @Override
    public long nextWakeMillis() {
        return changed.isEmpty() ? Router.NEVER : 0;
    }
}
