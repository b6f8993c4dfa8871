package org.starmesh.core.link.message;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.PacketType;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/**
 * The handshake with one neighbor, and the report of how well the sender hears that neighbor. It does the work of
 * Babel's IHU, Acknowledgment Request and Acknowledgment.
 *
 * @param question a number for the receiver to send back, or 0
 * @param answer the number of the receiver's question that this greeting answers, or 0
 * @param delivery the share of the receiver's broadcasts that the sender gets
 * @param echo the delivery that the receiver last reported, so that it can recover that measurement after a restart
 * @param sequence the sequence number of the sender's last hello
 * @param losses how many links the sender has dropped on this interface, as in a hello
 * @param linkLocal the sender's next-hop address for IPv6
 * @param trailer empty if the sender is a first-release router
 */
public record Greeting(
        int question,
        int answer,
        double delivery,
        double echo,
        int sequence,
        long losses,
        Optional<Address> linkLocal,
        Optional<GreetingTrailer> trailer)
        implements LinkMessage {
    private static final long LINK_LOCAL_PREFIX = 0xfe80L << 48;

    static Greeting read(ByteReader in) throws MalformedException {
        return new Greeting(
                in.u16(),
                in.u16(),
                readShare(in),
                readShare(in),
                in.u16(),
                in.varint(),
                readLinkLocal(in),
                in.hasMore() ? Optional.of(GreetingTrailer.of(in.u8(), in.varint())) : Optional.empty());
    }

    static double readShare(ByteReader in) throws MalformedException {
        return Math.max(1, in.u8()) / 255.0;
    }

    static Optional<Address> readLinkLocal(ByteReader in) throws MalformedException {
        int length = in.u8();
        if (length == 0) {
            return Optional.empty();
        }
        long high = length == 16 ? in.u64() : LINK_LOCAL_PREFIX;
        if ((length != 8 && length != 16) || high >>> 54 != LINK_LOCAL_PREFIX >>> 54) {
            throw new MalformedException("a next hop is not an IPv6 link-local address");
        }
        return Optional.of(Address.of(new ByteWriter().u64(high).u64(in.u64()).toArray()));
    }

    public boolean hasFlag(GreetingTrailer.Flag flag) {
        return trailer.isPresent() && trailer.get().flags().contains(flag);
    }

    @Override
    public List<String> describe() {
        return List.of("greeting, question " + question + ", answer " + answer + ", delivery "
                + Math.round(100 * delivery) + "%"
                + linkLocal.map(address -> ", link-local " + address).orElse("")
                + trailer.map(GreetingTrailer::describe).orElse(""));
    }

    @Override
    public PacketType packetType() {
        return PacketType.LINK;
    }

    @Override
    public void writeTo(ByteWriter out) {
        ByteWriter value = new ByteWriter().u16(question).u16(answer);
        writeShares(value, delivery, echo).u16(sequence).varint(losses);
        writeLinkLocal(value, linkLocal);
        trailer.ifPresent(present -> value.u8(present.bits()).varint(present.heldMillis()));
        out.tlv(GREETING, value);
    }

    static ByteWriter writeShares(ByteWriter out, double delivery, double echo) {
        return out.u8((int) Math.round(255 * delivery)).u8((int) Math.round(255 * echo));
    }

    static void writeLinkLocal(ByteWriter out, Optional<Address> linkLocal) {
        byte[] address = linkLocal.map(Address::bytes).orElse(new byte[0]);
        int implied = address.length > 0 && ByteBuffer.wrap(address).getLong() == LINK_LOCAL_PREFIX ? 8 : 0;
        out.u8(address.length - implied).bytes(address, implied, address.length - implied);
    }
}
