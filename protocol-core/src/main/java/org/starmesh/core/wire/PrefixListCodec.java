package org.starmesh.core.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;

/**
 * Writes and reads sorted lists of prefixes. Use one instance for each message that is read: it counts the prefixes of
 * all the lists, and refuses more than a report can hold.
 */
public final class PrefixListCodec {
    private static final int IPV6_LENGTH_OFFSET = 64;

    /**
     * How many more prefixes may be read. A report holds the sender's own and its learned prefixes, and may list each a
     * second time as declined or replaced.
     */
    private int room = 4 * Limits.PREFIXES;

    public static void encode(PrefixChange change, ByteWriter out) {
        for (List<Prefix> prefixes : List.of(change.added(), change.removed())) {
            out.varint(prefixes.size());
            prefixes.forEach(prefix -> encode(prefix, out));
        }
    }

    public static ByteWriter encode(Prefix prefix, ByteWriter out) {
        return out.u8(prefix.length() + (prefix.address().isIpv4() ? 0 : IPV6_LENGTH_OFFSET))
                .bytes(prefix.address().bytes(), 0, (prefix.length() + 7) / 8);
    }

    public PrefixChange decode(ByteReader in) throws MalformedException {
        return new PrefixChange(decodeList(in), decodeList(in));
    }

    private List<Prefix> decodeList(ByteReader in) throws MalformedException {
        List<Prefix> prefixes = new ArrayList<>();
        for (int left = in.varintUpTo(room); left > 0; left--, room--) {
            Prefix prefix = decodePrefix(in);
            if (!prefixes.isEmpty() && prefix.compareTo(prefixes.get(prefixes.size() - 1)) <= 0) {
                throw new MalformedException("prefixes are out of order");
            }
            prefixes.add(prefix);
        }
        return prefixes;
    }

    public static Prefix decodePrefix(ByteReader in) throws MalformedException {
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
