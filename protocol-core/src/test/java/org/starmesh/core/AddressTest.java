package org.starmesh.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressTest {
    @Test
    void orderAndMasksAreThoseOfTheBytes() {
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            byte[] bytes = new byte[i % 2 == 0 ? 4 : 16];
            random.nextBytes(bytes);
            int length = random.nextInt(8 * bytes.length + 1);
            byte[] kept = bytes.clone();
            for (int bit = length; bit < 8 * bytes.length; bit++) {
                kept[bit / 8] &= (byte) ~(0x80 >> (bit % 8));
            }

            assertThat(Address.of(bytes).masked(length).bytes()).isEqualTo(kept);
            assertThat(Integer.signum(Address.of(bytes).compareTo(Address.of(kept))))
                    .isEqualTo(Integer.signum(Arrays.compareUnsigned(bytes, kept)));
        }
        assertThat(Address.ipv4(0)).isNotEqualTo(Address.of(new byte[16]));
    }

    @ParameterizedTest
    @CsvSource({
        "0a4d00ff, 10.77.0.255",
        "00000000000000000000000000000000, ::",
        "00000000000000000000000000000001, ::1",
        "fe800000000000000000000000000000, fe80::",
        "20010db8000000000001000000000001, 2001:db8::1:0:0:1",
        "20010db8000000010001000100010001, 2001:db8:0:1:1:1:1:1",
        "00100000000100000000000000100000, 10:0:1::10:0"
    })
    void addressesPrintInTheirCanonicalForm(String hex, String text) {
        assertThat(Address.of(HexFormat.of().parseHex(hex))).hasToString(text);
    }

    @ParameterizedTest
    @CsvSource({
        "00000000, 0, true",
        "00000000, 1, true",
        "00000005, 32, false",
        "7f000001, 32, false",
        "e0000000, 4, false",
        "ffffffff, 32, false",
        "a9fe0001, 32, true",
        "00000000000000000000000000000000, 0, true",
        "00000000000000000000000000000001, 128, false",
        "fe800000000000000000000000000000, 64, false",
        "ff020000000000000000000000000000, 16, false"
    })
    void specialRangesAreNotRoutable(String hex, int length, boolean routable) {
        assertThat(new Prefix(Address.of(HexFormat.of().parseHex(hex)), length).isRoutable())
                .isEqualTo(routable);
    }

    @Test
    void aPrefixRefusesHostBits() {
        assertThatThrownBy(() -> new Prefix(Address.ipv4(0x0a000001), 31)).hasMessage("10.0.0.1/31 has host bits set");
    }

    @Test
    void idsAreOrderedAsUnsignedNumbers() {
        assertThat(new RouterId(0xc0a80001)).isGreaterThan(new RouterId(0x0a000001));
    }
}
