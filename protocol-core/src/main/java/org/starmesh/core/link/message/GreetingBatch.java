package org.starmesh.core.link.message;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;

/**
 * Greetings to several neighbors, piggybacked on one hello. The fields that they share are sent once.
 *
 * @param question the number to be sent back by every neighbor whose entry asks
 * @param entries sorted by router /
 */
public record GreetingBatch(RouterId sender, int question, Optional<Address> linkLocal, List<Entry> entries)
        implements LinkMessage {
    public static final int MAX_HEAD_BYTES = 22;
    public static final int MAX_ENTRY_BYTES = 12;
    private static final int ASKS = 0x80;
    private static final int ANSWERS = 0x40;

    /** The greeting to one neighbor. See {@link Greeting} for the fields. */
    public record Entry(RouterId to, boolean asks, int answer, double delivery, double echo, GreetingTrailer trailer) {}

    static GreetingBatch read(RouterId sender, ByteReader in) throws MalformedException {
        int question = in.u16();
        Optional<Address> linkLocal = Greeting.readLinkLocal(in);
        List<Entry> entries = new ArrayList<>();
        for (IdDeltas steps = new IdDeltas(sender); in.hasMore(); ) {
            RouterId to = steps.take(in.varint());
            int bits = in.u8();
            double delivery = Greeting.readShare(in);
            double echo = Greeting.readShare(in);
            boolean answers = (bits & ANSWERS) != 0;
            int answer = answers ? in.u16() : 0;
            entries.add(new Entry(
                    to,
                    (bits & ASKS) != 0,
                    answer,
                    delivery,
                    echo,
                    GreetingTrailer.of(bits, answers ? in.varint() : 0)));
        }
        return new GreetingBatch(sender, question, linkLocal, entries);
    }

    /** The greeting to that router, if there is one, completed from the hello of the same datagram. */
    Optional<Greeting> to(RouterId router, Hello hello) {
        return entries.stream()
                .filter(entry -> entry.to().equals(router))
                .findFirst()
                .map(entry -> expand(entry, hello.sequence(), hello.losses()));
    }

    public Greeting expand(Entry entry, int sequence, long losses) {
        return new Greeting(
                entry.asks() ? question : 0,
                entry.answer(),
                entry.delivery(),
                entry.echo(),
                sequence,
                losses,
                linkLocal,
                Optional.of(entry.trailer()));
    }

    @Override
    public List<String> describe() {
        return entries.stream()
                .map(entry -> "to " + entry.to() + ": "
                        + expand(entry, 0, 0).describe().get(0))
                .toList();
    }

    @Override
    public PacketType packetType() {
        return PacketType.LINK;
    }

    @Override
    public void writeTo(ByteWriter out) {
        ByteWriter value = new ByteWriter().u16(question);
        Greeting.writeLinkLocal(value, linkLocal);
        IdDeltas steps = new IdDeltas(sender);
        for (Entry entry : entries) {
            value.varint(steps.deltaTo(entry.to()))
                    .u8(entry.trailer().bits() | (entry.asks() ? ASKS : 0) | (entry.answer() != 0 ? ANSWERS : 0));
            Greeting.writeShares(value, entry.delivery(), entry.echo());
            if (entry.answer() != 0) {
                value.u16(entry.answer()).varint(entry.trailer().heldMillis());
            }
        }
        out.tlv(GREETINGS, value);
    }
}
