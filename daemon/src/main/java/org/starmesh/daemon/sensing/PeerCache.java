package org.starmesh.daemon.sensing;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.kernel.MacAddress;

/**
 * What is known of the peers on one interface: all that are up, and the most recently used strangers. A stranger has
 * been heard but is not up.
 */
final class PeerCache {
    static final int MAX_STRANGERS = 1_024;

    private final Map<Address, Entry> up = new HashMap<>();
    private final Map<Address, Entry> strangers = new LinkedHashMap<>(16, 0.75f, true);

    static final class Entry {
        final Peer peer;
        final MacHistory history = new MacHistory();

        @Nullable
        MacAddress mac;

        /** The peer's IPv6 link-local address, if routes use it. The kernel is given the same MAC address for both. */
        @Nullable
        Address alias;

        /** Whether the kernel has been given the MAC address since it changed or failed to resolve. */
        boolean seeded;

        /** Whether a probe has been sent since the last answer. */
        boolean awaitsAnswer;

        /** How often the link has gone down with a probe unanswered, since the last answer. */
        int unansweredFailures;

        long stationDueMillis = Long.MIN_VALUE;

        Entry(Peer peer) {
            this.peer = peer;
        }
    }

    @Nullable
    Entry find(Address address) {
        Entry entry = up.get(address);
        return entry != null ? entry : strangers.get(address);
    }

    /** The peer that is up and has this address, as its own or as its alias. */
    @Nullable
    Entry findUp(Address address) {
        Entry entry = up.get(address);
        return entry != null
                ? entry
                : up.values().stream()
                        .filter(each -> address.equals(each.alias))
                        .findAny()
                        .orElse(null);
    }

    /** The peer that is up and either has this address, or is the next hop of the longest route to it over this link. */
    Optional<Peer> behind(Address address, String interfaceName, Function<Prefix, Optional<Route>> routes) {
        Entry entry = up.get(address);
        for (int length = address.bitLength(); entry == null && length >= 0; length--) {
            Route route =
                    routes.apply(new Prefix(address.masked(length), length)).orElse(null);
            for (Route.NextHop hop : route == null ? List.<Route.NextHop>of() : route.nextHops()) {
                if (entry == null && hop.peer().interfaceName().equals(interfaceName)) {
                    entry = findUp(hop.peer().address());
                }
            }
        }
        return Optional.ofNullable(entry).map(found -> found.peer);
    }

    Entry findOrAdd(Peer peer) {
        Entry entry = find(peer.address());
        if (entry == null) {
            entry = new Entry(peer);
            addStranger(entry);
        }
        return entry;
    }

    Entry markUp(Peer peer) {
        Entry entry = findOrAdd(peer);
        strangers.remove(peer.address());
        up.put(peer.address(), entry);
        return entry;
    }

    void markDown(Peer peer) {
        Entry entry = up.remove(peer.address());
        if (entry != null) {
            entry.unansweredFailures += entry.awaitsAnswer ? 1 : 0;
            entry.awaitsAnswer = false;
            entry.seeded = false;
            entry.alias = null;
            addStranger(entry);
        }
    }

    boolean isUp(Entry entry) {
        return up.containsKey(entry.peer.address());
    }

    Collection<Entry> up() {
        return up.values();
    }

    List<Entry> all() {
        return Stream.concat(up.values().stream(), strangers.values().stream()).toList();
    }

    private void addStranger(Entry entry) {
        strangers.put(entry.peer.address(), entry);
        if (strangers.size() > MAX_STRANGERS) {
            strangers.remove(strangers.keySet().iterator().next());
        }
    }
}
