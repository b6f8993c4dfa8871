package org.starmesh.core.tree;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.DetourChange;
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
    private static final int ANNOUNCEMENTS_WITH_SOURCES = 6;
    private static final int DECLINED_WITH_SOURCES = 7;
    private static final int DETOURS = 8;

    private TreeDeltaCodec() {}

    static byte[] encode(RouterId root, TreeDelta delta) {
        ByteWriter out = new ByteWriter();
        out.section(LINKS, LinkListCodec.encode(root, delta.links()));
        out.section(REMOVED, IdDeltas.encode(root, delta.removed()));
        out.section(CORRECTIONS, LinkListCodec.encode(root, delta.corrections()));
        out.section(ANNOUNCEMENTS, encodeAmendments(root, delta.amendments(), false));
        out.section(DECLINED, encodeDeclined(delta.declined().part(false)));
        out.section(ANNOUNCEMENTS_WITH_SOURCES, encodeAmendments(root, delta.amendments(), true));
        out.section(DECLINED_WITH_SOURCES, encodeDeclined(delta.declined().part(true)));
        out.section(DETOURS, delta.detours().encode(root));
        return out.toArray();
    }

    private static ByteWriter encodeDeclined(PrefixChange change) {
        return change.equals(PrefixChange.NONE) ? new ByteWriter() : PrefixListCodec.encode(change, new ByteWriter());
    }

    static TreeDelta decode(RouterId root, byte[] body) throws MalformedException {
        List<LinkState> links = List.of();
        List<RouterId> removed = List.of();
        List<LinkState> corrections = List.of();
        Map<RouterId, TreeDelta.Amendment> amendments = new TreeMap<>();
        PrefixChange declined = PrefixChange.NONE;
        PrefixChange declinedWithSources = PrefixChange.NONE;
        DetourChange detours = DetourChange.NONE;
        PrefixListCodec prefixes = new PrefixListCodec();
        ByteReader in = new ByteReader(body);
        while (in.hasMore()) {
            int type = in.u8();
            ByteReader value = in.tlvValue();
            switch (type) {
                case LINKS -> links = treeLinks(root, LinkListCodec.decode(root, value));
                case REMOVED -> removed = IdDeltas.decode(root, value);
                case CORRECTIONS -> corrections = LinkListCodec.decode(root, value);
                case ANNOUNCEMENTS -> decodeAmendments(root, prefixes, value, false, amendments);
                case DECLINED -> declined = prefixes.decode(value);
                case ANNOUNCEMENTS_WITH_SOURCES -> decodeAmendments(root, prefixes, value, true, amendments);
                case DECLINED_WITH_SOURCES -> declinedWithSources = prefixes.decodeWithSources(value);
                case DETOURS -> detours = DetourChange.decode(root, prefixes, value);
                default -> {}
            }
        }
        return new TreeDelta(
                links,
                removed,
                corrections,
                List.copyOf(amendments.values()),
                declined.and(declinedWithSources),
                detours);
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

    private static ByteWriter encodeAmendments(
            RouterId root, List<TreeDelta.Amendment> amendments, boolean withSources) {
        ByteWriter out = new ByteWriter();
        IdDeltas steps = new IdDeltas(root);
        for (TreeDelta.Amendment amendment : amendments) {
            if (amendment.hasSources() == withSources) {
                out.varint(steps.deltaTo(amendment.router())).varint(amendment.sequence());
                PrefixListCodec.encode(amendment.change(), out);
            }
        }
        return out;
    }

    private static void decodeAmendments(
            RouterId root,
            PrefixListCodec prefixes,
            ByteReader in,
            boolean withSources,
            Map<RouterId, TreeDelta.Amendment> found)
            throws MalformedException {
        for (IdDeltas steps = new IdDeltas(root); in.hasMore(); ) {
            RouterId router = steps.take(in.varint());
            long sequence = in.varint();
            PrefixChange change = withSources ? prefixes.decodeWithSources(in) : prefixes.decode(in);
            if (found.put(router, new TreeDelta.Amendment(router, sequence, change, withSources)) != null) {
                throw new MalformedException("a router is announced twice");
            }
        }
    }
}
