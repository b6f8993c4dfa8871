package org.starmesh.core.link.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;

class PrefixClaimTest {
    private static PrefixClaim claimTo(int prefixes) {
        List<Prefix> claimed = IntStream.range(0, prefixes)
                .mapToObj(i -> new Prefix(Address.ipv4(0x0a010000 + (i << 8)), 24))
                .toList();
        return new PrefixClaim(new RouterId(0x0a000001), 7, new PrefixChange(claimed, List.of()));
    }

    private static byte[] bytesOf(PrefixClaim claim) {
        ByteWriter out = new ByteWriter();
        claim.writeTo(out);
        return out.toArray();
    }

    private static PrefixClaim read(byte[] tlv) throws MalformedException {
        ByteReader in = new ByteReader(tlv);
        in.u8();
        return PrefixClaim.read(in.tlvValue());
    }

    @Test
    void theFormatIsFixedAndBounded() throws MalformedException {
        PrefixClaim largest = claimTo(PrefixClaim.MAX_PREFIXES);

        assertThat(HexFormat.of().formatHex(bytesOf(claimTo(1)))).isEqualTo("130e0a0000010000000701180a010000");
        assertThat(read(bytesOf(largest))).isEqualTo(largest);
        assertThatThrownBy(() -> read(bytesOf(claimTo(PrefixClaim.MAX_PREFIXES + 1))))
                .isInstanceOf(MalformedException.class);
    }

    @Test
    void aDamagedClaimIsRefusedOrCanBePassedOn() throws MalformedException {
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            byte[] bytes = bytesOf(claimTo(3));
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            PrefixClaim claim;
            try {
                claim = read(bytes);
            } catch (MalformedException refused) {
                continue;
            }
            assertThat(read(bytesOf(claim))).isEqualTo(claim);
        }
    }
}
