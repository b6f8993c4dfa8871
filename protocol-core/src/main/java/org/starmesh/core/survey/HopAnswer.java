package org.starmesh.core.survey;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Trace;
import org.starmesh.core.naming.NameEntry;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/** A router's answer to a trace, and its wire format. */
record HopAnswer(NameEntry name, boolean isBack, Trace.Hop hop) {
    static final int MAX_PINGS = 20;

    private static final int MAX_EXIT_CHARS = 16;
    private static final int BACK = 0x10;
    private static final int HAS_NEXT = 0x20;
    private static final int HAS_LINK = 0x40;

    /** The places in this list are part of the wire format. */
    private static final List<Trace.Outcome> OUTCOMES = List.of(
            Trace.Outcome.FORWARDS,
            Trace.Outcome.FORWARDS_IN_VAIN,
            Trace.Outcome.DELIVERS,
            Trace.Outcome.LEAVES_MESH,
            Trace.Outcome.NO_ROUTE);

    static HopAnswer read(byte[] bytes) throws MalformedException {
        ByteReader in = new ByteReader(bytes);
        NameEntry name = NameEntry.read(in);
        int flags = in.u8();
        int outcome = flags % BACK;
        boolean hasNext = (flags & HAS_NEXT) != 0;
        if (outcome >= OUTCOMES.size() || hasNext != (outcome <= OUTCOMES.indexOf(Trace.Outcome.FORWARDS_IN_VAIN))) {
            throw new MalformedException("a hop has no known outcome");
        }
        Optional<RouterId> next = hasNext ? Optional.of(in.router()) : Optional.empty();
        Optional<Survey.LinkReading> link =
                (flags & HAS_LINK) != 0 ? Optional.of(AnswerCodec.readLink(name.router(), in)) : Optional.empty();
        List<RouterId> presumed = AnswerCodec.readRouters(in);
        int pings = in.varintUpTo(1000);
        int pongs = in.varintUpTo(pings);
        return new HopAnswer(
                name,
                (flags & BACK) != 0,
                new Trace.Hop(
                        name.router(),
                        OUTCOMES.get(outcome),
                        next,
                        link,
                        presumed,
                        pings,
                        pongs,
                        in.text(4 * MAX_EXIT_CHARS)));
    }

    byte[] bytes() {
        ByteWriter out = name.writeTo(new ByteWriter())
                .u8(OUTCOMES.indexOf(hop.outcome())
                        | (isBack ? BACK : 0)
                        | (hop.next().isPresent() ? HAS_NEXT : 0)
                        | (hop.link().isPresent() ? HAS_LINK : 0));
        hop.next().ifPresent(out::router);
        hop.link().ifPresent(link -> AnswerCodec.writeLink(name.router(), link, out));
        AnswerCodec.writeRouters(hop.presumed(), out);
        return out.varint(hop.pings())
                .varint(hop.pongs())
                .text(AnswerCodec.cut(hop.exit(), MAX_EXIT_CHARS))
                .toArray();
    }
}
