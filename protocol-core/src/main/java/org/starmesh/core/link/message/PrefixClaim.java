package org.starmesh.core.link.message;

import java.util.List;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;
import org.starmesh.core.wire.PrefixListCodec;

/**
 * Some prefixes that a router announces, and some that it has withdrawn. It is flooded, and makes no routes.
 *
 * @param number tells the router's claims apart
 */
public record PrefixClaim(RouterId router, int number, PrefixChange prefixes) implements LinkMessage {
    /** This many fit the least MTU that IPv6 allows. */
    public static final int MAX_PREFIXES = 48;

    static PrefixClaim read(ByteReader in) throws MalformedException {
        PrefixClaim claim = new PrefixClaim(in.router(), in.u32(), new PrefixListCodec().decode(in));
        if (claim.prefixes.added().size() + claim.prefixes.removed().size() > MAX_PREFIXES) {
            throw new MalformedException("a claim has too many prefixes");
        }
        return claim;
    }

    @Override
    public List<String> describe() {
        return List.of(router + " claims " + prefixes.describe());
    }

    @Override
    public PacketType packetType() {
        return PacketType.HELLO;
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.tlv(
                PREFIX_CLAIM,
                PrefixListCodec.encode(prefixes, new ByteWriter().router(router).u32(number)));
    }
}
