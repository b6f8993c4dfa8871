package org.starmesh.core.output;

import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.starmesh.core.Action;
import org.starmesh.core.Counters;
import org.starmesh.core.DataOutcome;
import org.starmesh.core.DownReason;
import org.starmesh.core.DropReason;
import org.starmesh.core.PacketType;

/** The running totals behind {@link Counters}. */
public final class Tally {
    private final Map<PacketType, Counters.Traffic> sent = all(PacketType.values(), new Counters.Traffic(0, 0));
    private final Map<PacketType, Counters.Traffic> received = all(PacketType.values(), new Counters.Traffic(0, 0));
    private final Map<DropReason, Long> dropped = all(DropReason.values(), 0L);
    private final Map<DownReason, Long> linkFailures = all(DownReason.values(), 0L);
    private final Map<String, Long> updates = new LinkedHashMap<>();
    /** An array by ordinal, to avoid boxing: these are counted for every packet of a source-routed flow. */
    private final long[] data = new long[DataOutcome.values().length];

    private long quietChanges;
    private long routeChanges;
    private long probes;

    Tally() {}

    public void received(PacketType type, int bytes) {
        add(received, type, bytes);
    }

    public void dropped(DropReason reason) {
        dropped.merge(reason, 1L, Long::sum);
    }

    /** Lists the rule with a count of zero, so that its metric exists before its first update. */
    public void declareRule(String rule) {
        updates.put(rule, 0L);
    }

    public void update(String rule) {
        updates.merge(rule, 1L, Long::sum);
    }

    @SuppressWarnings("EnumOrdinal")
    public void data(DataOutcome outcome) {
        data[outcome.ordinal()]++;
    }

    public void quietChange() {
        quietChanges++;
    }

    void sent(PacketType type, int bytes) {
        add(sent, type, bytes);
    }

    void count(Action action) {
        if (action instanceof Action.SetRoute || action instanceof Action.RemoveRoute) {
            routeChanges++;
        } else if (action instanceof Action.Probe) {
            probes++;
        } else if (action instanceof Action.NeighborDown down && down.reason() != DownReason.STANDBY) {
            linkFailures.merge(down.reason(), 1L, Long::sum);
        }
    }

    @SuppressWarnings("EnumOrdinal")
    public Counters snapshot() {
        Map<DataOutcome, Long> outcomes = all(DataOutcome.values(), 0L);
        outcomes.replaceAll((outcome, _zero) -> data[outcome.ordinal()]);
        return new Counters(
                copy(sent),
                copy(received),
                copy(dropped),
                copy(updates),
                copy(linkFailures),
                copy(outcomes),
                quietChanges,
                routeChanges,
                probes);
    }

    private static void add(Map<PacketType, Counters.Traffic> totals, PacketType type, int bytes) {
        totals.merge(
                type,
                new Counters.Traffic(1, bytes),
                (old, more) -> new Counters.Traffic(old.packets() + more.packets(), old.bytes() + more.bytes()));
    }

    private static <K extends Enum<K>, V> Map<K, V> all(K[] keys, V zero) {
        Map<K, V> map = new EnumMap<>(keys[0].getDeclaringClass());
        for (K key : keys) {
            map.put(key, zero);
        }
        return map;
    }

    private static <K, V> Map<K, V> copy(Map<K, V> map) {
        return Collections.unmodifiableMap(new LinkedHashMap<>(map));
    }
}
