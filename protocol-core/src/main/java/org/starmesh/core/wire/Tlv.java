package org.starmesh.core.wire;

import java.util.ArrayList;
import java.util.List;

/** A TLV of a datagram, not yet decoded. The offset is that of its type byte. */
public record Tlv(int type, int offset, ByteReader value) {
    /** Reads the TLVs that follow the header; there is at least one. */
    public static List<Tlv> readAll(ByteReader in) throws MalformedException {
        List<Tlv> tlvs = new ArrayList<>();
        do {
            int offset = in.position();
            tlvs.add(new Tlv(in.u8(), offset, in.tlvValue()));
        } while (in.hasMore());
        return tlvs;
    }
}
