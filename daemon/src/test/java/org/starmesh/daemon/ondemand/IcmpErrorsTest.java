package org.starmesh.daemon.ondemand;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** That the kernel accepts these errors, checksums and all, is shown on real sockets by DataPathTest. */
class IcmpErrorsTest {
    private static final String IPV4 = "4500001c 0000%s 40%s0000 %s %s ";
    private static final String IPV6 =
            "60000000 0008%s40 fd000000000000000000000000000001 fd000000000000000000000000000002 ";
    private static final String UDP = IPV4.formatted("0000", "11", "0a000001", "0a000002") + "00090009 00080000";

    private long nowMillis;
    private final IcmpErrors errors = new IcmpErrors(Optional::of, () -> nowMillis);

    private static ByteBuffer packet(String hex) {
        return ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    private boolean answers(String hex) {
        return errors.answer(packet(hex)).isPresent();
    }

    @Test
    void onlyFirstFragmentsOfUnicastPacketsThatAreNoErrorsAreAnswered() {
        assertThat(List.of(
                        UDP,
                        IPV4.formatted("2000", "01", "0a000001", "0a000002") + "08000000",
                        IPV6.formatted("3a") + "80000000",
                        IPV6.formatted("2c") + "3a000001 00000000 80000000"))
                .allMatch(this::answers);
        assertThat(List.of(
                        IPV4.formatted("0000", "01", "0a000001", "0a000002") + "03010000",
                        IPV4.formatted("0000", "01", "0a000001", "0a000002") + "0b000000",
                        IPV4.formatted("00b9", "11", "0a000001", "0a000002") + "00000000",
                        IPV4.formatted("0000", "11", "00000000", "0a000002") + "00000000",
                        IPV4.formatted("0000", "11", "e0000001", "0a000002") + "00000000",
                        IPV4.formatted("0000", "11", "0a000001", "ffffffff") + "00000000",
                        IPV6.formatted("3a") + "01030000",
                        IPV6.formatted("3a") + "89000000",
                        IPV6.formatted("3c") + "3a000000 00000000 02000000",
                        IPV6.formatted("2c") + "11000500 00000000 00000000"))
                .noneMatch(this::answers);
    }

    @Test
    void aPacketCutAtAnyByteIsPassedOver() {
        ByteBuffer whole = packet(IPV6.formatted("3c") + "3a000000 00000000 80");
        for (int length = 0; length < whole.limit(); length++) {
            assertThat(errors.answer(whole.slice(0, length))).isEmpty();
        }
        assertThat(errors.answer(whole)).isPresent();
    }

    @Test
    void anErrorFitsTheLeastMtu() {
        String filling = "00".repeat(1400);
        assertThat(errors.answer(packet(UDP + filling)).orElseThrow().remaining())
                .isEqualTo(576);
        assertThat(errors.answer(packet(IPV6.formatted("11") + filling))
                        .orElseThrow()
                        .remaining())
                .isEqualTo(1280);
    }

    @Test
    void aFloodGetsOneBurstAndThenASteadyRate() {
        long answered = 0;
        for (int tenth = 0; tenth <= 100_000; tenth++) {
            nowMillis = tenth / 10;
            answered += errors.answer(packet(UDP)).isPresent() ? 1 : 0;
        }

        assertThat(answered).isEqualTo(IcmpErrors.BURST + 10_000 / IcmpErrors.MILLIS_PER_ERROR);
    }
}
