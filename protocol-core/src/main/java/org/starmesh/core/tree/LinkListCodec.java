package org.starmesh.core.tree;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;

/** Encodes a list of link states that is sorted by tail. A typical link takes three bytes. */
final class LinkListCodec {
    private static final int FAILED_ON_WIRE = 0;

    private LinkListCodec() {}

    static ByteWriter encode(RouterId root, List<LinkState> links) {
        Map<RouterId, Integer> places = new HashMap<>();
        for (int i = 0; i < links.size(); i++) {
            places.put(links.get(i).tail(), i + 1);
        }
        places.put(root, 0);
        ByteWriter out = new ByteWriter();
        IdDeltas tails = new IdDeltas(root);
        int cost = Cost.RADIO_HOP.value();
        for (LinkState link : links) {
            boolean newCost = link.cost() != cost;
            cost = link.cost();
            out.varint((tails.deltaTo(link.tail()) << 1) | (newCost ? 1 : 0));
            long byStep = IdDeltas.signedDelta(link.tail(), link.head()) << 1;
            Integer place = places.get(link.head());
            out.varint(place == null ? byStep : Math.min(byStep, ((long) place << 1) | 1));
            if (newCost) {
                out.varint(link.failed() ? FAILED_ON_WIRE : cost);
            }
            out.varint(link.sequence());
        }
        return out;
    }

    static List<LinkState> decode(RouterId root, ByteReader in) throws MalformedException {
        record Entry(RouterId tail, long headCode, int cost, long sequence) {}
        List<Entry> entries = new ArrayList<>();
        IdDeltas tails = new IdDeltas(root);
        int cost = Cost.RADIO_HOP.value();
        while (in.hasMore()) {
            long first = in.varint();
            RouterId tail = tails.take(first >>> 1);
            long headCode = in.varint();
            if ((first & 1) != 0) {
                int written = in.varintUpTo(Cost.LINK_LIMIT.value());
                cost = written == FAILED_ON_WIRE ? LinkState.FAILED : written;
            }
            entries.add(new Entry(tail, headCode, cost, in.varint()));
        }
        List<LinkState> links = new ArrayList<>(entries.size());
        for (Entry entry : entries) {
            long value = entry.headCode() >>> 1;
            boolean byPlace = (entry.headCode() & 1) != 0;
            if (byPlace && value > entries.size()) {
                throw new MalformedException("a link's head is past the end of its list");
            }
            RouterId head = !byPlace
                    ? IdDeltas.takeSigned(entry.tail(), value)
                    : value == 0 ? root : entries.get((int) value - 1).tail();
            if (head.equals(entry.tail())) {
                throw new MalformedException("a link joins a router to itself");
            }
            links.add(new LinkState(head, entry.tail(), entry.cost(), entry.sequence()));
        }
        return links;
    }
}
