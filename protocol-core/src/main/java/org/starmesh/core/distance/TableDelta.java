package org.starmesh.core.distance;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;
import org.starmesh.core.wire.PrefixListCodec;

/** The changes that turn one table into another. The maps and the list are in the order of the ids. */
record TableDelta(
        Map<RouterId, TableReport.Entry> changed, List<RouterId> removed, Map<RouterId, PrefixChange> prefixes)
        implements Delta {
    static final int MAX_DISTANCE = TracedPath.MAX_HOPS * Cost.LINK_LIMIT.value();

    private static final int ENTRIES = 1;
    private static final int REMOVED = 2;
    private static final int PREFIXES = 3;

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
        ByteWriter changes = new ByteWriter();
        IdDeltas announcers = new IdDeltas(sender);
        prefixes.forEach(
                (router, change) -> PrefixListCodec.encode(change, changes.varint(announcers.deltaTo(router))));
        return new ByteWriter()
                .section(ENTRIES, entries)
                .section(REMOVED, IdDeltas.encode(sender, removed))
                .section(PREFIXES, changes)
                .toArray();
    }

    static TableDelta decode(RouterId sender, byte[] body) throws MalformedException {
        Map<RouterId, TableReport.Entry> changed = Map.of();
        List<RouterId> removed = List.of();
        Map<RouterId, PrefixChange> prefixes = Map.of();
        for (ByteReader in = new ByteReader(body); in.hasMore(); ) {
            int type = in.u8();
            ByteReader value = in.tlvValue();
            switch (type) {
                case ENTRIES -> changed = decodeEntries(sender, value);
                case REMOVED -> removed = IdDeltas.decode(sender, value);
                case PREFIXES -> prefixes = decodePrefixes(sender, value);
                default -> {}
            }
        }
        return new TableDelta(changed, removed, prefixes);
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

    private static Map<RouterId, PrefixChange> decodePrefixes(RouterId sender, ByteReader in)
            throws MalformedException {
        Map<RouterId, PrefixChange> changes = new TreeMap<>();
        PrefixListCodec codec = new PrefixListCodec();
        for (IdDeltas steps = new IdDeltas(sender); in.hasMore(); ) {
            changes.put(steps.take(in.varint()), codec.decode(in));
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
                        prefixes.entrySet().stream()
                                .map(each -> each.getKey() + " announces "
                                        + each.getValue().describe()))
                .flatMap(lines -> lines);
    }
}
