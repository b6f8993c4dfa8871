package org.starmesh.core.nsr;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.starmesh.core.Capacity;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;

/**
 * The paper's neighborhood link state (NLS): links from one router, the head, which share a stamp and a lifetime.
 *
 * @param lifetime a code of {@link LinkLifetime}
 * @param partial whether the head may have links that are not listed
 * @param cached whether it comes from another router's graph, and so may be outdated
 * @param announcesId whether the head announces its id as a host address
 * @param links in the order of their tails
 */
record Nls(
        RouterId head,
        Stamp stamp,
        int lifetime,
        boolean partial,
        boolean cached,
        boolean announcesId,
        List<Lsi> links) {
    private static final int PARTIAL = 0x10;
    private static final int CACHED = 0x20;
    private static final int ANNOUNCES_ID = 0x40;

    /**
     * The paper's link-state information (LSI) for one link. The id is the head's neighbor id for the tail, or 0 if the
     * head has run out of ids.
     */
    record Lsi(RouterId tail, int id, int cost) {}

    private static Nls read(ByteReader in) throws MalformedException {
        RouterId head = in.router();
        Stamp stamp = Stamp.read(in);
        int flags = in.u8();
        List<Lsi> links = new ArrayList<>();
        IdDeltas tails = new IdDeltas(head);
        for (int left = in.varintUpTo(Capacity.FULL.links()); left > 0; left--) {
            Lsi link = new Lsi(tails.take(in.varint()), in.u8(), in.varintUpTo(Cost.LINK_LIMIT.value()));
            if (link.cost() == 0 || link.tail().equals(head)) {
                throw new MalformedException("a link costs nothing, or leads to its own head");
            }
            links.add(link);
        }
        return new Nls(
                head,
                stamp,
                flags & 0x0f,
                (flags & PARTIAL) != 0,
                (flags & CACHED) != 0,
                (flags & ANNOUNCES_ID) != 0,
                links);
    }

    /** Reads states until the input ends. */
    static List<Nls> readAll(ByteReader in) throws MalformedException {
        List<Nls> states = new ArrayList<>();
        while (in.hasMore()) {
            states.add(read(in));
        }
        return states;
    }

    static ByteWriter writeAll(List<Nls> states, ByteWriter out) {
        states.forEach(state -> state.writeTo(out));
        return out;
    }

    private void writeTo(ByteWriter out) {
        stamp.writeTo(out.router(head))
                .u8(lifetime | (partial ? PARTIAL : 0) | (cached ? CACHED : 0) | (announcesId ? ANNOUNCES_ID : 0))
                .varint(links.size());
        IdDeltas tails = new IdDeltas(head);
        links.forEach(
                link -> out.varint(tails.deltaTo(link.tail())).u8(link.id()).varint(link.cost()));
    }

    /** A copy with only the links to these routers. */
    Nls only(Collection<RouterId> tails) {
        List<Lsi> kept =
                links.stream().filter(link -> tails.contains(link.tail())).toList();
        return new Nls(head, stamp, lifetime, partial || kept.size() < links.size(), cached, announcesId, kept);
    }

    String describe() {
        return (partial ? "some " : "") + (cached ? "cached " : "") + "links of " + head + " at " + stamp + " for "
                + LinkLifetime.millisOf(lifetime) / 1000 + " s:"
                + links.stream()
                        .map(link -> " #" + link.id() + " " + link.tail() + " cost " + link.cost())
                        .collect(Collectors.joining(","));
    }
}
