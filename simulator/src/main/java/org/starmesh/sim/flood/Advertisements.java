package org.starmesh.sim.flood;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.starmesh.core.Capacity;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.exchange.ReportFormat;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;

/**
 * Advertisements, ordered by router: a whole database, or the news in it. Their encoding is as compact as that of
 * STAR's reports, so that the comparison is fair.
 */
record Advertisements(List<Advertisement> all) implements Delta {
    static final ReportFormat<Advertisements> FORMAT = new ReportFormat<>() {
        @Override
        public Advertisements empty(RouterId sender) {
            return new Advertisements(List.of());
        }

        @Override
        public int size(Advertisements report) {
            return report.all.size();
        }

        @Override
        public Delta between(Advertisements older, Advertisements newer) {
            Map<RouterId, Long> told = new HashMap<>();
            older.all.forEach(each -> told.put(each.router(), each.sequence()));
            return new Advertisements(newer.all.stream()
                    .filter(each -> each.sequence() > told.getOrDefault(each.router(), 0L))
                    .toList());
        }

        /** Flooding merges whatever is newer, so it needs no copy of a neighbor's whole database. */
        @Override
        public Advertisements apply(Advertisements base, Delta delta) {
            return (Advertisements) delta;
        }

        @Override
        public Delta decode(RouterId sender, byte[] body) throws MalformedException {
            List<Advertisement> all = new ArrayList<>();
            IdDeltas routers = new IdDeltas(sender);
            for (ByteReader in = new ByteReader(body); in.hasMore(); ) {
                all.add(read(routers.take(in.varint()), in));
            }
            return new Advertisements(all);
        }
    };

    private static Advertisement read(RouterId router, ByteReader in) throws MalformedException {
        long sequence = in.varint();
        List<Advertisement.Link> links = new ArrayList<>();
        IdDeltas ends = new IdDeltas(router);
        for (int left = in.varintUpTo(Capacity.FULL.links()); left > 0; left--) {
            long step = in.varint();
            int cost = (step & 1) == 0 ? Cost.RADIO_HOP.value() : in.varintUpTo(Cost.LINK_LIMIT.value());
            links.add(new Advertisement.Link(ends.take(step >>> 1), cost));
        }
        return new Advertisement(router, sequence, links);
    }

    @Override
    public byte[] encode(RouterId sender) {
        ByteWriter out = new ByteWriter();
        IdDeltas routers = new IdDeltas(sender);
        for (Advertisement each : all) {
            out.varint(routers.deltaTo(each.router()))
                    .varint(each.sequence())
                    .varint(each.links().size());
            IdDeltas ends = new IdDeltas(each.router());
            for (Advertisement.Link link : each.links()) {
                boolean isDefaultCost = link.cost() == Cost.RADIO_HOP.value();
                out.varint((ends.deltaTo(link.to()) << 1) | (isDefaultCost ? 0 : 1));
                if (!isDefaultCost) {
                    out.varint(link.cost());
                }
            }
        }
        return out.toArray();
    }

    @Override
    public Stream<String> describe() {
        return all.stream().map(Advertisement::toString);
    }
}
