package org.starmesh.daemon.cli;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.daemon.Shell;

/** The fixtures are tcpdump's, all taken at once as two daemons met. Other formats wrap their first packet anew. */
class DecodeTest {
    private static final Path CAPTURES = Path.of("src/test/resources/captures");
    private static final Path ETHERNET = CAPTURES.resolve("ethernet.pcap");
    private static final long FIRST_NANOS = 1_797_752_447_044_543_000L;
    private static final String MAC = "020000000001";

    @TempDir
    Path folder;

    private byte[] firstIp;
    private String firstText;

    @BeforeEach
    void readTheFirstPacket() throws IOException {
        byte[] file = Files.readAllBytes(ETHERNET);
        firstIp = Arrays.copyOfRange(file, 24 + 16 + 14, 24 + 16 + file[24 + 8]);
        firstText = Shell.run("decode", ETHERNET).out().split("(?m)^2 ", 2)[0];
    }

    private Shell decode(byte[] capture) throws IOException {
        return Shell.run("decode", Files.write(folder.resolve("capture"), capture));
    }

    private static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    private static byte[] words(ByteOrder order, long... values) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(order);
        Arrays.stream(values).forEach(value -> bytes.putInt((int) value));
        return bytes.array();
    }

    /** Two 16-bit fields as one word. */
    private static long pair(ByteOrder order, int first, int second) {
        return order.equals(BIG_ENDIAN) ? (long) first << 16 | second : (long) second << 16 | first;
    }

    private static byte[] pcap(ByteOrder order, boolean nanos, int linkType, byte[] frame) {
        return join(
                words(order, nanos ? 0xa1b23c4dL : 0xa1b2c3d4L, pair(order, 2, 4), 0, 0, 65_535, linkType),
                words(order, FIRST_NANOS / 1_000_000_000, FIRST_NANOS % 1_000_000_000 / (nanos ? 1 : 1000)),
                words(order, frame.length, frame.length),
                frame);
    }

    private static byte[] block(ByteOrder order, int type, byte[] body) {
        byte[] padded = Arrays.copyOf(body, (body.length + 3) & ~3);
        return join(words(order, type, padded.length + 12), padded, words(order, padded.length + 12));
    }

    private byte[] pcapng(ByteOrder order) {
        return join(
                block(order, 0x0a0d0d0a, words(order, 0x1a2b3c4d, pair(order, 1, 0), -1, -1)),
                block(order, 1, words(order, pair(order, 1, 0), 0)),
                block(order, 1, join(words(order, pair(order, 101, 0), 0, pair(order, 9, 1)), new byte[] {9})),
                block(order, 0xbad, new byte[5]),
                block(
                        order,
                        6,
                        join(
                                words(order, 1, FIRST_NANOS >> 32, FIRST_NANOS, firstIp.length, firstIp.length),
                                firstIp)));
    }

    @Test
    void realCapturesAreWrittenOut() {
        Shell ethernet = Shell.run("decode", ETHERNET);
        assertThat(ethernet.status()).isZero();
        assertThat(ethernet.out())
                .startsWith("1 2026-12-20T07:40:47.044543Z 10.0.0.2 > 255.255.255.255, 19 bytes: star router 10.0.0.2")
                .contains("\n    hello 1", "10.0.0.2 announces [10.0.0.2/32, 192.0.2.0/24]")
                .doesNotContain("malformed");
        assertThat(ethernet.errors()).containsExactly("12 of 12 packets were control datagrams on UDP port 61269");
        for (String name : List.of("cooked1.pcap", "cooked2-nano.pcap")) {
            assertThat(Shell.run("decode", CAPTURES.resolve(name)).out())
                    .isEqualTo(ethernet.out().split("(?m)^5 ", 2)[0]);
        }
        assertThat(Shell.run("decode", CAPTURES.resolve("ipv6.pcap")).out())
                .contains("fe80::3028:eeff:fe4b:5a2e > ff02::6d65:7368, 19 bytes: star", "greeting");
    }

    @Test
    void everyByteOrderResolutionAndFormatReadsAlike() throws IOException {
        for (ByteOrder order : List.of(BIG_ENDIAN, LITTLE_ENDIAN)) {
            for (byte[] capture :
                    List.of(pcap(order, true, 101, firstIp), pcap(order, false, 101, firstIp), pcapng(order))) {
                assertThat(decode(capture).out()).isEqualTo(firstText);
            }
        }
        assertThat(decode(join(pcapng(BIG_ENDIAN), pcapng(LITTLE_ENDIAN))).out())
                .isEqualTo(firstText + "2" + firstText.substring(1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            two VLAN tags   | 1   | M M 88a8 0001 8100 0002 0800
            802.11 IBSS     | 105 | 0800 0000 M M M 0000 aaaa03000000 0800
            802.11s, tapped | 127 | 0000 0800 00000000 8803 0000 M M M 0000 M 0001 001f01000000 aaaa03000000 0800
            """)
    void eachLinksHeaderIsSkipped(String link, int linkType, String header) throws IOException {
        byte[] start = HexFormat.of().parseHex(header.replace("M", MAC).replace(" ", ""));
        assertThat(decode(pcap(LITTLE_ENDIAN, false, linkType, join(start, firstIp, new byte[4])))
                        .out())
                .as(link)
                .isEqualTo(firstText);
    }

    @Test
    void whatCannotBeShownIsExplained() throws IOException {
        assertThat(Shell.run("decode", ETHERNET, "--port", "53").all())
                .startsWith("0 of 12")
                .contains("--port");
        assertThat(decode(pcap(BIG_ENDIAN, false, 105, new byte[] {8, 0x40})).all())
                .contains("1 were encrypted");
        assertThat(decode(pcap(BIG_ENDIAN, false, 253, firstIp)).all()).contains("link type 253 is not Ethernet");
        assertThat(decode(pcap(BIG_ENDIAN, false, 101, Arrays.copyOf(firstIp, 38)))
                        .out())
                .contains("19 bytes (only 10 were captured)");
        assertThat(decode(new byte[0]).all()).contains("it is empty");
        assertThat(Shell.run("decode", "pom.xml").all()).contains("neither pcap nor pcapng");
        assertThat(Shell.run("decode", folder.resolve("absent")).all()).contains("No such file");
    }

    @Test
    void aFileThatIsCutShortIsPrintedAsFarAsItGoes() throws IOException {
        Shell cut = decode(Arrays.copyOf(Files.readAllBytes(ETHERNET), 130));
        assertThat(cut.status()).isOne();
        assertThat(cut.out()).isEqualTo(firstText);
        assertThat(cut.errors()).last().asString().contains("past packet 1: it is cut short");
    }

    @Test
    @Tag("slow")
    void damageAlwaysEndsInASummaryOrAClearMessage() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        for (byte[] whole : List.of(
                Files.readAllBytes(CAPTURES.resolve("ipv6.pcap")),
                pcapng(LITTLE_ENDIAN),
                pcap(BIG_ENDIAN, true, 101, firstIp))) {
            for (int at = 0; at < whole.length; at++) {
                byte[] damaged = whole.clone();
                damaged[at] = (byte) random.nextInt();
                for (byte[] capture : List.of(damaged, Arrays.copyOf(whole, at))) {
                    assertThat(decode(capture).errors())
                            .last()
                            .asString()
                            .matches("\\d+ of \\d+ packets .*|starmesh: cannot read .*: its? .*");
                }
            }
        }
    }
}
