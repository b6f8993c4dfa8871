package org.starmesh.core.distance;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.DetourChange;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;
import org.starmesh.core.wire.PrefixListCodec;

/** The changes that turn one table into another. The maps and the list are in the order of the ids. */
record TableDelta(
        Map<RouterId, TableReport.Entry> changed,
        List<RouterId> removed,
        Map<RouterId, PrefixChange> carried,
        Map<RouterId, PrefixChange> withheld,
        DetourChange detours)
        implements Delta {
    static final int MAX_DISTANCE = TracedPath.MAX_HOPS * Cost.LINK_LIMIT.value();

    private static final int ENTRIES = 1;
    private static final int REMOVED = 2;
    private static final int CARRIED = 3;
    private static final int CARRIED_WITH_SOURCES = 4;
    private static final int WITHHELD = 5;
    private static final int DETOURS = 6;

    @Override
    public byte[] encode(RouterId sender) {
        ByteWriter entries = new ByteWriter();
        IdDeltas destinations = new IdDeltas(sender);
        changed.forEach((destination, entry) -> {
            int more = entry.predecessors().size() - 1;
            entries.varint(destinations.deltaTo(destination)).varint(2L * entry.distance() + (more > 0 ? 1 : 0));
            if (more > 0) {
                entries.u8(more);
            }
            entry.predecessors().forEach(hop -> entries.varint(IdDeltas.signedDelta(destination, hop)));
        });
        return new ByteWriter()
                .section(ENTRIES, entries)
                .section(REMOVED, IdDeltas.encode(sender, removed))
                .section(CARRIED, encodePrefixes(sender, carried, change -> change.part(false)))
                .section(CARRIED_WITH_SOURCES, encodePrefixes(sender, carried, change -> change.part(true)))
                .section(WITHHELD, encodePrefixes(sender, withheld, change -> change))
                .section(DETOURS, detours.encode(sender))
                .toArray();
    }

    private static ByteWriter encodePrefixes(
            RouterId sender, Map<RouterId, PrefixChange> changes, UnaryOperator<PrefixChange> select) {
        ByteWriter out = new ByteWriter();
        IdDeltas announcers = new IdDeltas(sender);
        changes.forEach((router, whole) -> {
            PrefixChange change = select.apply(whole);
            if (!change.equals(PrefixChange.NONE)) {
                PrefixListCodec.encode(change, out.varint(announcers.deltaTo(router)));
            }
        });
        return out;
    }

    static TableDelta decode(RouterId sender, byte[] body) throws MalformedException {
        Map<RouterId, TableReport.Entry> changed = Map.of();
        List<RouterId> removed = List.of();
        Map<RouterId, PrefixChange> carried = Map.of();
        Map<RouterId, PrefixChange> withSources = Map.of();
        Map<RouterId, PrefixChange> withheld = Map.of();
        DetourChange detours = DetourChange.NONE;
        PrefixListCodec codec = new PrefixListCodec();
        for (ByteReader in = new ByteReader(body); in.hasMore(); ) {
            int type = in.u8();
            ByteReader value = in.tlvValue();
            switch (type) {
                case ENTRIES -> changed = decodeEntries(sender, value);
                case REMOVED -> removed = IdDeltas.decode(sender, value);
                case CARRIED -> carried = decodePrefixes(sender, codec, value, false);
                case CARRIED_WITH_SOURCES -> withSources = decodePrefixes(sender, codec, value, true);
                case WITHHELD -> withheld = decodePrefixes(sender, codec, value, true);
                case DETOURS -> detours = DetourChange.decode(sender, codec, value);
                default -> {}
            }
        }
        Map<RouterId, PrefixChange> allCarried = new TreeMap<>(carried);
        withSources.forEach((router, change) -> allCarried.merge(router, change, PrefixChange::and));
        return new TableDelta(changed, removed, allCarried, withheld, detours);
    }

    private static Map<RouterId, TableReport.Entry> decodeEntries(RouterId sender, ByteReader in)
            throws MalformedException {
        Map<RouterId, TableReport.Entry> entries = new TreeMap<>();
        for (IdDeltas steps = new IdDeltas(sender); in.hasMore(); ) {
            RouterId destination = steps.take(in.varint());
            int code = in.varintUpTo(2 * MAX_DISTANCE + 1);
            List<RouterId> predecessors = new ArrayList<>();
            for (int left = code % 2 == 1 ? in.u8() : 0; left >= 0; left--) {
                predecessors.add(IdDeltas.takeSigned(destination, in.varint()));
            }
            if (destination.equals(sender) || code < 2) {
                throw new MalformedException("a table has an entry for its own router, or one at no distance");
            }
            entries.put(destination, new TableReport.Entry(code / 2, List.copyOf(predecessors)));
        }
        return entries;
    }

    private static Map<RouterId, PrefixChange> decodePrefixes(
            RouterId sender, PrefixListCodec codec, ByteReader in, boolean withSources) throws MalformedException {
        Map<RouterId, PrefixChange> changes = new TreeMap<>();
        for (IdDeltas steps = new IdDeltas(sender); in.hasMore(); ) {
            changes.put(steps.take(in.varint()), withSources ? codec.decodeWithSources(in) : codec.decode(in));
        }
        return changes;
    }

    @Override
    public Stream<String> describe() {
        return Stream.of(
                        changed.entrySet().stream()
                                .map(each -> each.getKey() + " at distance "
                                        + each.getValue().distance() + " after "
                                        + each.getValue().predecessors()),
                        removed.stream().map(router -> router + " is unreachable"),
                        carried.entrySet().stream()
                                .map(each -> each.getKey() + " announces "
                                        + each.getValue().describe()),
                        withheld.entrySet().stream()
                                .map(each -> "withheld for " + each.getKey() + ": "
                                        + each.getValue().describe()),
                        detours.describe())
                .flatMap(lines -> lines);
    }
}
