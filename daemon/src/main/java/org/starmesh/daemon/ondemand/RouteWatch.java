package org.starmesh.daemon.ondemand;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Prefix;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.daemon.status.MeshPrefixes;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.socket.PacketTap;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;

/**
 * Tells when a watched route next carries a packet. A route leaves the kernel's filter with its first packet, so a fast
 * flow costs no more than a slow one. A route that cannot be watched counts as used: it is better kept than lost.
 */
final class RouteWatch implements AutoCloseable {
    /** With this limit and the next, a filter fits in the 20 KB that older kernels allow a socket. */
    private static final int WATCHES_PER_TAP = 250;

    private static final int MAX_IGNORED = 250;
    /**
     * Large, so that the one packet of a slow flow still finds room while a fast flow fills the buffer before we wake.
     */
    private static final int BUFFER_BYTES = 1 << 21;

    private static final int FRAMES_PER_READ = 256;

    private final int controlPort;
    private final DescriptorSet descriptors;
    private final Queue<Event> events;
    private final Consumer<KernelException> failures;
    private final List<Group> groups = new ArrayList<>();
    private final Map<Prefix, Group> watches = new HashMap<>();
    private final BitSet lengthsWatched = new BitSet();
    private final NavigableSet<Prefix> routes = new TreeSet<>();
    private Set<Prefix> caught = Set.of();
    private List<Integer> interfaces = List.of();

    /**
     * The routes that one tap watches. The tap stays open even when the group is empty, because closing it blocks for
     * milliseconds.
     */
    private static final class Group {
        final Set<Prefix> watched = new HashSet<>();
        /** The watched prefixes that are not host routes, and so may have other routes inside them. */
        final Set<Prefix> networks = new HashSet<>();

        @Nullable
        PacketTap tap;

        boolean changed;
    }

    RouteWatch(int controlPort, DescriptorSet descriptors, Queue<Event> events, Consumer<KernelException> failures) {
        this.controlPort = controlPort;
        this.descriptors = descriptors;
        this.events = events;
        this.failures = failures;
    }

    void use(List<Integer> meshInterfaces, Collection<Prefix> caughtPrefixes) {
        if (!interfaces.equals(meshInterfaces) || !caught.equals(Set.copyOf(caughtPrefixes))) {
            interfaces = meshInterfaces;
            caught = Set.copyOf(caughtPrefixes);
            groups.forEach(group -> group.changed = true);
        }
    }

    void routeSet(Prefix prefix) {
        if (routes.add(prefix)) {
            changeAround(prefix);
        }
    }

    void routeRemoved(Prefix prefix) {
        routes.remove(prefix);
        unwatch(prefix);
        changeAround(prefix);
    }

    private void changeAround(Prefix inner) {
        for (int length = lengthsWatched.previousSetBit(inner.length() - 1);
                length >= 0;
                length = lengthsWatched.previousSetBit(length - 1)) {
            Group group = watches.get(new Prefix(inner.address().masked(length), length));
            if (group != null) {
                group.changed = true;
            }
        }
    }

    /** Takes effect with the next {@link #flush}. */
    void watch(Prefix prefix) {
        if (!watches.containsKey(prefix)) {
            Group group = groupWithRoom();
            watches.put(prefix, group);
            lengthsWatched.set(prefix.length());
            group.watched.add(prefix);
            if (prefix.length() < prefix.address().bitLength()) {
                group.networks.add(prefix);
            }
            group.changed = true;
        }
    }

    private Group groupWithRoom() {
        for (Group group : groups) {
            if (group.watched.size() < WATCHES_PER_TAP) {
                return group;
            }
        }
        groups.add(new Group());
        return groups.get(groups.size() - 1);
    }

    private boolean unwatch(Prefix prefix) {
        Group group = watches.remove(prefix);
        if (group != null) {
            group.watched.remove(prefix);
            group.networks.remove(prefix);
            group.changed = true;
        }
        return group != null;
    }

    private void report(Prefix used, @Nullable Address source) {
        if (unwatch(used)) {
            events.add(new Event.RouteUsed(used, source));
        }
    }

    /** Does nothing if the descriptor is not one of ours. */
    void read(int descriptor) throws KernelException {
        for (Group group : groups) {
            PacketTap tap = group.tap;
            for (int i = 0; tap != null && tap.descriptor() == descriptor && i < FRAMES_PER_READ; i++) {
                PacketTap.Frame frame = tap.receive().orElse(null);
                if (frame == null) {
                    break;
                }
                if (IpHeader.isWhole(frame.bytes())) {
                    routeTo(IpHeader.destination(frame.bytes()))
                            .ifPresent(used -> report(used, IpHeader.source(frame.bytes())));
                }
                // The filter is changed after the first packet, or a fast flow would go on filling the buffer while we
                // read it.
                if (i == 0) {
                    flush();
                }
            }
        }
    }

    private Optional<Prefix> routeTo(Address destination) {
        for (int length = destination.bitLength(); length >= 0; length--) {
            Prefix prefix = new Prefix(destination.masked(length), length);
            if (routes.contains(prefix)) {
                return Optional.of(prefix);
            } else if (caught.contains(prefix)) {
                break;
            }
        }
        return Optional.empty();
    }

    void flush() {
        for (Group group : groups) {
            if (group.changed) {
                try {
                    attachFilter(group);
                    group.changed = false;
                } catch (KernelException failure) {
                    failures.accept(failure);
                    List.copyOf(group.watched).forEach(unseen -> report(unseen, null));
                }
            }
        }
    }

    private void attachFilter(Group group) throws KernelException {
        Set<Prefix> ignored = new HashSet<>();
        for (Prefix network : List.copyOf(group.networks)) {
            List<Prefix> inside = widestInside(network);
            if (ignored.size() + inside.size() > MAX_IGNORED) {
                report(network, null);
            } else {
                ignored.addAll(inside);
            }
        }
        Bpf filter = WatchFilter.of(group.watched, ignored, interfaces, controlPort);
        if (group.tap != null) {
            group.tap.setFilter(filter);
        } else if (!group.watched.isEmpty()) {
            PacketTap tap = PacketTap.openOnAll(filter, BUFFER_BYTES);
            descriptors.addOrClose(tap.descriptor(), tap::close);
            group.tap = tap;
        }
    }

    /**
     * The widest prefixes inside the network that have routes of their own. Their packets do not use the network's
     * route.
     */
    private List<Prefix> widestInside(Prefix network) {
        NavigableSet<Prefix> inside = new TreeSet<>();
        for (Prefix prefix : caught) {
            if (prefix.length() > network.length() && network.contains(prefix.address())) {
                inside.add(prefix);
            }
        }
        for (Prefix route : routes.tailSet(network, false)) {
            if (!network.contains(route.address())) {
                break;
            }
            inside.add(route);
        }
        List<Prefix> widest = new ArrayList<>();
        for (Prefix prefix : inside) {
            if (widest.isEmpty() || !MeshPrefixes.covers(widest.get(widest.size() - 1), prefix)) {
                widest.add(prefix);
            }
        }
        return widest;
    }

    @Override
    public void close() {
        for (Group group : groups) {
            if (group.tap != null) {
                group.tap.close();
            }
        }
    }
}
