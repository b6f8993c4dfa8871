package org.starmesh.core.ip;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IpHeaderTest {
    private static final String IPV6_ADDRESSES = "fd000000000000000000000000000001 fd000000000000000000000000000002 ";
    private static final int[] NEXT_HEADERS = {0, 43, 44, 51, 60, 17, 58};

    private static ByteBuffer packet(String hex) {
        return ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    @Test
    void readsTheFixedHeaderOfBothFamilies() {
        ByteBuffer ipv4 = packet("450005dc 00000000 40110000 0a000001 0a000002");
        ByteBuffer ipv6 = packet("60000000 04d81140" + IPV6_ADDRESSES);

        assertThat(List.of(IpHeader.source(ipv4), IpHeader.destination(ipv4), IpHeader.lengthField(ipv4)))
                .hasToString("[10.0.0.1, 10.0.0.2, 1500]");
        assertThat(List.of(IpHeader.source(ipv6), IpHeader.destination(ipv6), IpHeader.lengthField(ipv6)))
                .hasToString("[fd00::1, fd00::2, 1240]");
        for (ByteBuffer header : List.of(ipv4, ipv6)) {
            assertThat(IntStream.rangeClosed(0, header.limit())
                            .filter(length -> IpHeader.isWhole(header.slice(0, length))))
                    .containsExactly(header.limit());
            assertThat(IpHeader.isWhole(header.put(0, (byte) 0x55))).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0a000001, 0a000002, true",
        "0a000001, 0a00ffff, true",
        "0a000001, e0000016, false",
        "0a000001, ffffffff, false",
        "fd00, fd00, true",
        "fd00, ff02, false",
        "fd00, febf, false",
        "fe80, fd00, false"
    })
    void multicastBroadcastAndLinkLocalPacketsStayOnTheLink(String source, String destination, boolean leaves) {
        String rest = source.length() == 8 ? "" : "0".repeat(28);
        String start = source.length() == 8 ? "45000014 00000000 40110000" : "60000000 00001140";

        assertThat(IpHeader.leavesTheLink(packet(start + source + rest + destination + rest)))
                .isEqualTo(leaves);
    }

    @ParameterizedTest
    @CsvSource({
        "45000000 00000000 40110000 0a000001 0a000002 0007ef55 000a0000 abcd, abcd",
        "46000000 00000000 40110000 0a000001 0a000002 01010101 0007ef55 000a0000 abcd, abcd",
        "60000000 00001140" + IPV6_ADDRESSES + "0007ef55 000a0000 abcd, abcd",
        "45000000 00000000 40110000 0a000001 0a000002 ef550007 000a0000 abcd, none",
        "45000000 00000000 40060000 0a000001 0a000002 0007ef55 000a0000 abcd, none",
        "45000000 00000000 40110000 0a000001 0a000002 0007ef55 000a00, none"
    })
    void onlyADatagramForThePortGivesItsPayload(String hex, String payload) {
        assertThat(IpHeader.udpPayload(packet(hex), 0xef55))
                .isEqualTo(Optional.of(payload)
                        .filter(each -> !each.equals("none"))
                        .map(IpHeaderTest::packet));
    }

    @ParameterizedTest
    @CsvSource({
        "45000000 00000000 40110000 0a000001 0a000002 abcd, 17 abcd",
        "46000000 00002000 40840000 0a000001 0a000002 01010101 abcd, 132 abcd",
        "45000000 00000001 40110000 0a000001 0a000002 abcd, none",
        "44000000 00000000 40110000 0a000001 0a000002 abcd, none",
        "46000000 00000000 40110000 0a000001 0a000002 abcd, none",
        "60000000 00001140" + IPV6_ADDRESSES + "abcd, 17 abcd",
        "60000000 00000040" + IPV6_ADDRESSES + "2b000000 00000000 3a010000 00000000 00000000 00000000 abcd, 58 abcd",
        "60000000 00003340" + IPV6_ADDRESSES + "11010000 00000000 00000000 abcd, 17 abcd",
        "60000000 00002c40" + IPV6_ADDRESSES + "11ff0001 00000000 abcd, 17 abcd",
        "60000000 00002c40" + IPV6_ADDRESSES + "11000008 00000000 abcd, none",
        "60000000 00003c40" + IPV6_ADDRESSES + "11010000 00000000 abcd, none"
    })
    void theUpperLayerLiesBehindOptionsAndExtensionHeaders(String hex, String expected) {
        assertThat(describeUpperLayer(packet(hex))).isEqualTo(expected);
    }

    @Property(tries = 5000, seed = "61269")
    void anyBytesAreReadWithinBoundsWhereverTheyLieInABuffer(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        byte[] bytes = almostAPacket(random);
        byte[] surroundings = new byte[bytes.length + 64];
        random.nextBytes(surroundings);
        int start = random.nextInt(32);
        ByteBuffer embedded = ByteBuffer.wrap(surroundings)
                .put(start, bytes)
                .position(start)
                .limit(start + bytes.length)
                .order(ByteOrder.LITTLE_ENDIAN);
        ByteBuffer alone = ByteBuffer.wrap(bytes);

        assertThat(readAndForward(embedded)).isEqualTo(readAndForward(alone));
        assertThat(embedded).isEqualTo(alone);
        assertThat(embedded.position()).isEqualTo(start);
    }

    /** Random bytes, biased towards valid versions and chains of short extension headers. */
    private static byte[] almostAPacket(SplittableRandom random) {
        byte[] bytes = new byte[96];
        random.nextBytes(bytes);
        bytes[0] = (byte) (random.nextInt(4, 7) << 4 | random.nextInt(16));
        for (int at = IpHeader.IPV6_BYTES; at < bytes.length; at += 4) {
            bytes[at] = (byte) NEXT_HEADERS[random.nextInt(NEXT_HEADERS.length)];
            bytes[at + 1] = (byte) random.nextInt(3);
            bytes[at + 2] = 0;
            bytes[at + 3] = (byte) random.nextInt(10);
        }
        bytes[IpHeader.IPV6_NEXT_HEADER] = (byte) NEXT_HEADERS[random.nextInt(NEXT_HEADERS.length)];
        bytes[IpHeader.IPV6_HOP_LIMIT] = (byte) random.nextInt(3);
        return Arrays.copyOf(bytes, random.nextInt(bytes.length + 1));
    }

    private static List<Object> readAndForward(ByteBuffer packet) {
        return !IpHeader.isWhole(packet)
                ? List.of()
                : List.of(
                        IpHeader.source(packet),
                        IpHeader.destination(packet),
                        IpHeader.lengthField(packet),
                        IpHeader.leavesTheLink(packet),
                        describeUpperLayer(packet),
                        IpHeader.decrementHopLimit(packet));
    }

    private static String describeUpperLayer(ByteBuffer packet) {
        return IpHeader.upperLayer(packet)
                .map(upper -> {
                    byte[] bytes = new byte[upper.bytes().remaining()];
                    upper.bytes().get(0, bytes);
                    return upper.protocol() + " " + HexFormat.of().formatHex(bytes);
                })
                .orElse("none");
    }

    @Property(tries = 2000, seed = "61269")
    void decrementingTheTtlKeepsTheChecksumRight(@ForAll long seed) {
        byte[] header = new byte[20];
        new SplittableRandom(seed).nextBytes(header);
        ByteBuffer packet = ByteBuffer.wrap(header).put(0, (byte) 0x45).putShort(10, (short) 0);
        packet.putShort(10, (short) ~sum(packet));
        int hops = header[8] & 0xff;

        assertThat(IpHeader.decrementHopLimit(packet)).isEqualTo(hops > 1);
        assertThat(header[8] & 0xff).isEqualTo(hops > 1 ? hops - 1 : hops);
        assertThat(sum(packet)).isEqualTo(0xffff);
    }

    private static int sum(ByteBuffer header) {
        int sum = IntStream.range(0, 10).map(word -> header.getChar(2 * word)).sum();
        return (sum - 1) % 0xffff + 1;
    }
}
