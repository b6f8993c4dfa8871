package org.starmesh.core.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.starmesh.core.Address;
import org.starmesh.core.Capacity;
import org.starmesh.core.Prefix;

/**
 * Writes and reads sorted lists of prefixes. Use one instance for each message that is read: it counts the prefixes of
 * all the lists, and refuses more than a report can hold.
 */
public final class PrefixListCodec {
    private static final int IPV6_LENGTH_OFFSET = 64;
    private static final int SOURCE_FOLLOWS = 255;

    /**
     * How many more prefixes may be read. A report holds the sender's own and its learned prefixes, and may list each
     * again as declined, detoured or replaced.
     */
    private int room = 6 * Capacity.FULL.prefixes();

    public static ByteWriter encode(PrefixChange change, ByteWriter out) {
        encodeList(change.added(), out);
        encodeList(change.removed(), out);
        return out;
    }

    public static void encodeList(List<Prefix> prefixes, ByteWriter out) {
        out.varint(prefixes.size());
        prefixes.forEach(prefix -> encode(prefix, out));
    }

    /** The first release drops a datagram with a source-specific prefix, unless that is in a TLV which it skips. */
    public static ByteWriter encode(Prefix prefix, ByteWriter out) {
        Prefix source = prefix.source();
        if (source != null) {
            encode(source, out.u8(SOURCE_FOLLOWS));
        }
        return out.u8(prefix.length() + (prefix.address().isIpv4() ? 0 : IPV6_LENGTH_OFFSET))
                .bytes(prefix.address().bytes(), 0, (prefix.length() + 7) / 8);
    }

    /** Refuses source-specific prefixes. */
    public PrefixChange decode(ByteReader in) throws MalformedException {
        return new PrefixChange(decodeList(in, false), decodeList(in, false));
    }

    public PrefixChange decodeWithSources(ByteReader in) throws MalformedException {
        return new PrefixChange(decodeList(in, true), decodeList(in, true));
    }

    public List<Prefix> decodeListWithSources(ByteReader in) throws MalformedException {
        return decodeList(in, true);
    }

    private List<Prefix> decodeList(ByteReader in, boolean allowsSources) throws MalformedException {
        List<Prefix> prefixes = new ArrayList<>();
        for (int left = in.varintUpTo(room); left > 0; left--, room--) {
            int code = in.u8();
            Prefix prefix = code == SOURCE_FOLLOWS && allowsSources ? decodeSourceSpecific(in) : decodePrefix(code, in);
            if (!prefixes.isEmpty() && prefix.compareTo(prefixes.get(prefixes.size() - 1)) <= 0) {
                throw new MalformedException("prefixes are out of order");
            }
            prefixes.add(prefix);
        }
        return prefixes;
    }

    private static Prefix decodeSourceSpecific(ByteReader in) throws MalformedException {
        Prefix source = decodePrefix(in);
        Prefix destination = decodePrefix(in);
        if (source.address().isIpv4()
                || source.length() == 0
                || destination.address().isIpv4()) {
            throw new MalformedException(destination + " cannot have the source " + source);
        }
        return destination.from(source);
    }

    public static Prefix decodePrefix(ByteReader in) throws MalformedException {
        return decodePrefix(in.u8(), in);
    }

    private static Prefix decodePrefix(int code, ByteReader in) throws MalformedException {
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
