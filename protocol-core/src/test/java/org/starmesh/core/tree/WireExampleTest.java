package org.starmesh.core.tree;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.link.message.Greeting;
import org.starmesh.core.link.message.GreetingBatch;
import org.starmesh.core.link.message.GreetingTrailer;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;
import org.starmesh.core.wire.PrefixChange;

/** The example in docs/protocols/protocol.md. These bytes are what deployed nodes speak: they must never change. */
class WireExampleTest {
    private static final RouterId A = new RouterId(0x0a000001);
    private static final RouterId B = new RouterId(0x0a000002);
    private static final RouterId C = new RouterId(0x0a000003);
    private static final RouterId D = new RouterId(0x0a000004);

    @Test
    void aBroadcastUpdate() {
        TreeDelta difference = new TreeDelta(
                List.of(new LinkState(A, B, 16, 1), new LinkState(B, C, 40, 7)),
                List.of(D),
                List.of(new LinkState(A, D, LinkState.FAILED, 3)),
                List.of(new TreeDelta.Amendment(
                        A, 4, new PrefixChange(List.of(new Prefix(Address.ipv4(0xc0000200), 24)), List.of()))),
                PrefixChange.NONE);
        ByteWriter datagram = new Header(1, A, 0x11223344).startDatagram();
        new LinkMessage.Hello(5, 2000, 1, List.of(D)).writeTo(datagram);
        new ReportMessage.Update(A, new ReportMessage.Span(2, 3), difference).writeTo(datagram);

        assertThat(hex(datagram))
                .isEqualTo("b1010a00000111223344" + "0108000508010a000004" + "221e0301" + "010704010103022807"
                        + "020106" + "03040d010003" + "040800040118c0000200");
    }

    @Test
    void whatTheFirstReleaseSkips() throws MalformedException {
        GreetingTrailer needed =
                new GreetingTrailer(Set.of(GreetingTrailer.Flag.DIRECT, GreetingTrailer.Flag.NEEDED), 5);
        GreetingBatch.Entry asks = new GreetingBatch.Entry(B, true, 0, 0.2, 1, new GreetingTrailer(Set.of(), 0));
        GreetingBatch.Entry answers = new GreetingBatch.Entry(new RouterId(B.bits() + 3), false, 7, 1, 1, needed);
        Map<Message, String> expected = Map.of(
                new Greeting(0, 7, 1, 1, 5, 1, Optional.empty(), Optional.of(needed)),
                "020c00000007ffff000501000905",
                new GreetingBatch(A, 0x1234, Optional.empty(), List.of(asks, answers)),
                "080e123400" + "028033ff" + "0349ffff000705",
                new LinkMessage.Alarm(B),
                "09040a000002",
                new LinkMessage.Loaded(),
                "0a00");

        for (Map.Entry<Message, String> each : expected.entrySet()) {
            ByteWriter out = new ByteWriter();
            each.getKey().writeTo(out);
            ByteReader in = new ByteReader(out.toArray());

            assertThat(hex(out)).isEqualTo(each.getValue());
            assertThat(LinkMessage.read(A, in.u8(), in.tlvValue())).isEqualTo(each.getKey());
        }
    }

    @Test
    void theOtherMessages() {
        ReportMessage.Span span = new ReportMessage.Span(0, 9);
        Map<Message, String> expected = Map.of(
                new Greeting(0x1234, 0, 0.5, 1, 5, 1, Optional.empty(), Optional.empty()),
                "020a1234000080ff00050100",
                new Greeting(
                        0,
                        7,
                        1,
                        1,
                        5,
                        1,
                        Optional.of(Address.of(HexFormat.of().parseHex("fe800000000000000102030405060708"))),
                        Optional.empty()),
                "021200000007ffff000501080102030405060708",
                new LinkMessage.Claims(List.of(new LinkMessage.Claim(A, 0x3344, 1, true))),
                "05070a000001334481",
                new LinkMessage.Goodbye(),
                "0300",
                new LinkMessage.LossNotice(A, B, 32),
                "04090a0000010a00000220",
                new ReportMessage.Version(300),
                "2002ac02",
                new ReportMessage.Request(2, 1300, span, 64),
                "210602940a400900",
                new ReportMessage.Fragment(span, 100, 10, true, ByteBuffer.wrap(new byte[] {7})),
                "23050900641507");

        expected.forEach((message, hex) -> {
            ByteWriter out = new ByteWriter();
            message.writeTo(out);
            assertThat(hex(out)).isEqualTo(hex);
        });
    }

    private static String hex(ByteWriter bytes) {
        return HexFormat.of().formatHex(bytes.toArray());
    }
}
