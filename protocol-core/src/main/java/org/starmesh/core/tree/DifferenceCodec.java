package org.starmesh.core.tree;

import java.util.ArrayList;
import java.util.List;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;
import org.starmesh.core.wire.PrefixListCodec;

/** The body of an update. Ids are written as small steps from one another, since a mesh's addresses lie close. */
final class DifferenceCodec {
    private static final int LINKS = 1;
    private static final int REMOVED = 2;
    private static final int CORRECTIONS = 3;
    private static final int ANNOUNCEMENTS = 4;
    private static final int DECLINED = 5;

    private DifferenceCodec() {}

    static byte[] encode(RouterId root, Difference difference) {
        ByteWriter out = new ByteWriter();
        out.section(LINKS, LinkListCodec.encode(root, difference.links()));
        out.section(REMOVED, IdDeltas.encode(root, difference.removed()));
        out.section(CORRECTIONS, LinkListCodec.encode(root, difference.corrections()));
        out.section(ANNOUNCEMENTS, encodeAmendments(root, difference.amendments()));
        if (!difference.declined().equals(PrefixChange.NONE)) {
            ByteWriter declined = new ByteWriter();
            PrefixListCodec.encode(difference.declined(), declined);
            out.tlv(DECLINED, declined);
        }
        return out.toArray();
    }

    static Difference decode(RouterId root, byte[] body) throws MalformedException {
        List<LinkState> links = List.of();
        List<RouterId> removed = List.of();
        List<LinkState> corrections = List.of();
        List<Difference.Amendment> amendments = List.of();
        PrefixChange declined = PrefixChange.NONE;
        PrefixListCodec prefixes = new PrefixListCodec();
        ByteReader in = new ByteReader(body);
        while (in.hasMore()) {
            int type = in.u8();
            ByteReader value = in.tlvValue();
            switch (type) {
                case LINKS -> links = treeLinks(root, LinkListCodec.decode(root, value));
                case REMOVED -> removed = IdDeltas.decode(root, value);
                case CORRECTIONS -> corrections = LinkListCodec.decode(root, value);
                case ANNOUNCEMENTS -> amendments = decodeAmendments(root, prefixes, value);
                case DECLINED -> declined = prefixes.decode(value);
                default -> {}
            }
        }
        return new Difference(links, removed, corrections, amendments, declined);
    }

    private static List<LinkState> treeLinks(RouterId root, List<LinkState> links) throws MalformedException {
        RouterId previous = root;
        for (LinkState link : links) {
            if (link.failed() || link.tail().equals(root) || link.tail().equals(previous)) {
                throw new MalformedException("a tree has a failed link, a link into its root, or two into one router");
            }
            previous = link.tail();
        }
        return links;
    }

    private static ByteWriter encodeAmendments(RouterId root, List<Difference.Amendment> amendments) {
        ByteWriter out = new ByteWriter();
        IdDeltas steps = new IdDeltas(root);
        for (Difference.Amendment amendment : amendments) {
            out.varint(steps.deltaTo(amendment.router())).varint(amendment.sequence());
            PrefixListCodec.encode(amendment.change(), out);
        }
        return out;
    }

    private static List<Difference.Amendment> decodeAmendments(RouterId root, PrefixListCodec prefixes, ByteReader in)
            throws MalformedException {
        List<Difference.Amendment> amendments = new ArrayList<>();
        IdDeltas steps = new IdDeltas(root);
        while (in.hasMore()) {
            RouterId router = steps.take(in.varint());
            if (!amendments.isEmpty()
                    && amendments.get(amendments.size() - 1).router().equals(router)) {
                throw new MalformedException("a router is announced twice");
            }
            amendments.add(new Difference.Amendment(router, in.varint(), prefixes.decode(in)));
        }
        return amendments;
    }
}
