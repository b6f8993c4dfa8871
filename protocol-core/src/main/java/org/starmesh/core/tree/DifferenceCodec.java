package org.starmesh.core.tree;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.Limits;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/** The body of an update. Ids are written as small steps from one another, since a mesh's addresses lie close. */
final class DifferenceCodec {

    private static final int LINKS = 1;
    private static final int REMOVED = 2;
    private static final int CORRECTIONS = 3;
    private static final int ANNOUNCEMENTS = 4;
    private static final int IPV6_LENGTH_OFFSET = 64;

    private DifferenceCodec() {}

    static byte[] encode(RouterId root, Difference difference) {
        ByteWriter removed = new ByteWriter();
        IdSteps steps = new IdSteps(root);
        difference.removed().forEach(router -> removed.varint(steps.stepTo(router)));

        ByteWriter out = new ByteWriter();
        section(out, LINKS, LinkListCodec.encode(root, difference.links()));
        section(out, REMOVED, removed);
        section(out, CORRECTIONS, LinkListCodec.encode(root, difference.corrections()));
        section(out, ANNOUNCEMENTS, encodeAnnouncements(root, difference.announcements()));
        return out.toArray();
    }

    static Difference decode(RouterId root, byte[] body) throws MalformedException {
        List<LinkState> links = List.of();
        List<RouterId> removed = List.of();
        List<LinkState> corrections = List.of();
        List<Announcement> announcements = List.of();
        ByteReader in = new ByteReader(body);
        while (in.hasMore()) {
            int type = in.u8();
            ByteReader value = in.tlvValue();
            switch (type) {
                case LINKS -> links = treeLinks(root, LinkListCodec.decode(root, value));
                case REMOVED -> removed = decodeRemoved(root, value);
                case CORRECTIONS -> corrections = LinkListCodec.decode(root, value);
                case ANNOUNCEMENTS -> announcements = decodeAnnouncements(root, value);
                default -> {}
            }
        }
        return new Difference(links, removed, corrections, announcements);
    }

    private static void section(ByteWriter out, int type, ByteWriter content) {
        if (content.size() > 0) {
            out.tlv(type, content);
        }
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

    private static List<RouterId> decodeRemoved(RouterId root, ByteReader in) throws MalformedException {
        List<RouterId> removed = new ArrayList<>();
        IdSteps steps = new IdSteps(root);
        while (in.hasMore()) {
            removed.add(steps.take(in.varint()));
        }
        return removed;
    }

    private static ByteWriter encodeAnnouncements(RouterId root, List<Announcement> announcements) {
        ByteWriter out = new ByteWriter();
        IdSteps steps = new IdSteps(root);
        for (Announcement announcement : announcements) {
            out.varint(steps.stepTo(announcement.router())).varint(announcement.sequence());
            if (!announcement.isImplied()) {
                out.varint(announcement.prefixes().size());
                for (Prefix prefix : announcement.prefixes()) {
                    out.u8(prefix.length() + (prefix.address().isIpv4() ? 0 : IPV6_LENGTH_OFFSET));
                    out.bytes(prefix.address().bytes(), 0, (prefix.length() + 7) / 8);
                }
            }
        }
        return out;
    }

    private static List<Announcement> decodeAnnouncements(RouterId root, ByteReader in) throws MalformedException {
        List<Announcement> announcements = new ArrayList<>();
        IdSteps steps = new IdSteps(root);
        // A report holds its sender's own prefixes and those it has learned.
        int room = 2 * Limits.PREFIXES;
        while (in.hasMore()) {
            RouterId router = steps.take(in.varint());
            long sequence = in.varint();
            List<Prefix> prefixes = sequence == 0 ? List.of() : decodePrefixes(in, room);
            room -= prefixes.size();
            announcements.add(
                    sequence == 0 ? Announcement.implied(router) : new Announcement(router, sequence, prefixes));
        }
        return announcements;
    }

    private static List<Prefix> decodePrefixes(ByteReader in, int most) throws MalformedException {
        List<Prefix> prefixes = new ArrayList<>();
        for (int left = in.varintUpTo(most); left > 0; left--) {
            Prefix prefix = decodePrefix(in);
            if (!prefixes.isEmpty() && prefix.compareTo(prefixes.get(prefixes.size() - 1)) <= 0) {
                throw new MalformedException("prefixes are out of order");
            }
            prefixes.add(prefix);
        }
        return List.copyOf(prefixes);
    }

    private static Prefix decodePrefix(ByteReader in) throws MalformedException {
        int code = in.u8();
        boolean ipv4 = code < IPV6_LENGTH_OFFSET;
        int length = ipv4 ? code : code - IPV6_LENGTH_OFFSET;
        Address address = Address.of(Arrays.copyOf(in.bytes((length + 7) / 8), ipv4 ? 4 : 16));
        if (length > address.bitLength() || !address.masked(length).equals(address)) {
            throw new MalformedException(address + "/" + length + " is too long or has host bits set");
        }
        Prefix prefix = new Prefix(address, length);
        if (!prefix.isRoutable()) {
            throw new MalformedException(prefix + " cannot be routed");
        }
        return prefix;
    }
}
