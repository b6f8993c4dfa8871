package org.starmesh.core.nsr;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.PrefixTable;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.sorted.SortedList;

/** Which other routers are known to announce each prefix, and until when that is believed. */
final class KnownAnnouncers {
    /** Those that the filters accept. No map in this table or in the next is empty. */
    final PrefixTable<Map<RouterId, Long>> accepted = new PrefixTable<>();

    private final PrefixTable<Map<RouterId, Long>> filtered = new PrefixTable<>();

    /** Those that have said that they no longer announce the prefix. Other routers may not know that yet. */
    private final PrefixTable<Map<RouterId, Long>> withdrawn = new PrefixTable<>();

    private final Outbox outbox;
    private Settings settings;
    private SortedList<Prefix> own = SortedList.empty();
    private int count;

    KnownAnnouncers(Settings settings, Outbox outbox) {
        this.settings = settings;
        this.outbox = outbox;
    }

    void configure(Settings changed) {
        settings = changed;
        List<Map.Entry<Prefix, Map<RouterId, Long>>> known = Stream.of(accepted, filtered)
                .flatMap(table -> table.entries().entrySet().stream())
                .map(each -> Map.entry(each.getKey(), each.getValue()))
                .toList();
        accepted.entries().clear();
        filtered.entries().clear();
        known.forEach(each -> each.getValue().forEach((router, until) -> file(each.getKey(), router, until)));
    }

    void announce(SortedList<Prefix> prefixes) {
        own = prefixes;
    }

    void learn(Prefix prefix, RouterId announcer, long now) {
        if (announcer.equals(settings.id()) || !prefix.isRoutable()) {
            return;
        }
        if (count >= outbox.capacity().prefixes() && !of(accepted, prefix).containsKey(announcer)) {
            outbox.refuse("a prefix of " + announcer, outbox.capacity().prefixes() + " prefixes", now);
            return;
        }
        of(withdrawn, prefix).remove(announcer);
        count += file(prefix, announcer, now + LinkLifetime.MAX_MILLIS) ? 1 : 0;
    }

    /** Learns from another router's cache, which cannot undo a withdrawal. */
    void learnSecondHand(Prefix prefix, RouterId announcer, long now) {
        if (!of(withdrawn, prefix).containsKey(announcer)) {
            learn(prefix, announcer, now);
        }
    }

    /** Returns whether the announcer is new. */
    private boolean file(Prefix prefix, RouterId announcer, long until) {
        boolean isAccepted = settings.accepts(prefix, announcer);
        if (!isAccepted && accepted.get(prefix) == null) {
            outbox.reportFiltered(prefix);
        }
        return put(isAccepted ? accepted : filtered, prefix, announcer, until);
    }

    private static boolean put(PrefixTable<Map<RouterId, Long>> table, Prefix prefix, RouterId announcer, long until) {
        Map<RouterId, Long> known = of(table, prefix);
        table.put(prefix, known);
        return known.put(announcer, until) == null;
    }

    private static Map<RouterId, Long> of(PrefixTable<Map<RouterId, Long>> table, Prefix prefix) {
        return Objects.requireNonNullElseGet(table.get(prefix), TreeMap::new);
    }

    void withdraw(Address address, RouterId router, long now) {
        accepted.entries().forEach((prefix, known) -> {
            if (prefix.contains(address) && known.remove(router) != null) {
                put(withdrawn, prefix, router, now + LinkLifetime.MAX_MILLIS);
            }
        });
        accepted.entries().values().removeIf(Map::isEmpty);
    }

    /** An accepted announcer does not expire while it is a neighbor. */
    void age(Predicate<RouterId> isNeighbor, long now) {
        count = expire(accepted, isNeighbor, now)
                + expire(filtered, _router -> false, now)
                + expire(withdrawn, _router -> false, now);
    }

    /** Returns how many announcers remain. */
    private static int expire(PrefixTable<Map<RouterId, Long>> table, Predicate<RouterId> isKept, long now) {
        table.entries().values().removeIf(known -> {
            known.entrySet().removeIf(announcer -> now >= announcer.getValue() && !isKept.test(announcer.getKey()));
            return known.isEmpty();
        });
        return table.entries().values().stream().mapToInt(Map::size).sum();
    }

    /** Names the refused announcers too. */
    void forEach(BiConsumer<Prefix, Map<RouterId, Long>> action) {
        accepted.entries().forEach(action);
        filtered.entries().forEach(action);
    }

    /** Those that the filters accept, and those that they refuse. */
    List<RouterId> allOf(Prefix prefix) {
        return Stream.of(accepted, filtered)
                .flatMap(table -> of(table, prefix).keySet().stream())
                .toList();
    }

    Map<Prefix, RouteReason> refused() {
        Map<Prefix, RouteReason> refused = new TreeMap<>();
        filtered.entries().keySet().stream()
                .filter(prefix -> accepted.get(prefix) == null && !own.has(prefix))
                .forEach(prefix -> refused.put(prefix, RouteReason.FILTERED));
        return Collections.unmodifiableMap(refused);
    }
}
