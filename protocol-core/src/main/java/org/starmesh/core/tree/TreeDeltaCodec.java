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

/**
 * Encodes the body of an update. Each id is written as a step from the previous one, which is short because a mesh's
 * addresses lie close together.
 */
final class TreeDeltaCodec {
    private static final int LINKS = 1;
    private static final int REMOVED = 2;
    private static final int CORRECTIONS = 3;
    private static final int ANNOUNCEMENTS = 4;
    private static final int DECLINED = 5;

    private TreeDeltaCodec() {}

    static byte[] encode(RouterId root, TreeDelta delta) {
        ByteWriter out = new ByteWriter();
        out.section(LINKS, LinkListCodec.encode(root, delta.links()));
        out.section(REMOVED, IdDeltas.encode(root, delta.removed()));
        out.section(CORRECTIONS, LinkListCodec.encode(root, delta.corrections()));
        out.section(ANNOUNCEMENTS, encodeAmendments(root, delta.amendments()));
        if (!delta.declined().equals(PrefixChange.NONE)) {
            ByteWriter declined = new ByteWriter();
            PrefixListCodec.encode(delta.declined(), declined);
            out.tlv(DECLINED, declined);
        }
        return out.toArray();
    }

    static TreeDelta decode(RouterId root, byte[] body) throws MalformedException {
        List<LinkState> links = List.of();
        List<RouterId> removed = List.of();
        List<LinkState> corrections = List.of();
        List<TreeDelta.Amendment> amendments = List.of();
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
        return new TreeDelta(links, removed, corrections, amendments, declined);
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

    private static ByteWriter encodeAmendments(RouterId root, List<TreeDelta.Amendment> amendments) {
        ByteWriter out = new ByteWriter();
        IdDeltas steps = new IdDeltas(root);
        for (TreeDelta.Amendment amendment : amendments) {
            out.varint(steps.deltaTo(amendment.router())).varint(amendment.sequence());
            PrefixListCodec.encode(amendment.change(), out);
        }
        return out;
    }

    private static List<TreeDelta.Amendment> decodeAmendments(RouterId root, PrefixListCodec prefixes, ByteReader in)
            throws MalformedException {
        List<TreeDelta.Amendment> amendments = new ArrayList<>();
        IdDeltas steps = new IdDeltas(root);
        while (in.hasMore()) {
            RouterId router = steps.take(in.varint());
            if (!amendments.isEmpty()
                    && amendments.get(amendments.size() - 1).router().equals(router)) {
                throw new MalformedException("a router is announced twice");
            }
            amendments.add(new TreeDelta.Amendment(router, in.varint(), prefixes.decode(in)));
        }
        return amendments;
    }
}
