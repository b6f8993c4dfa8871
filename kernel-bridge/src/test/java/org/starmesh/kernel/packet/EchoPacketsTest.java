package org.starmesh.kernel.packet;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.IpAddresses;

class EchoPacketsTest {
    @Test
    void everyRequestHasValidChecksumsAndItsSequenceNumberIsReadBackOnlyIfItIsWhole() {
        Random random = new Random(1);
        for (int round = 0; round < 500; round++) {
            boolean ipv4 = round % 2 == 0;
            int sequence = random.nextInt(1 << 16);
            ByteBuffer packet = new EchoPackets.Request(
                            address(random, ipv4), address(random, ipv4), random.nextInt(), sequence, random.nextInt())
                    .packet();
            assertThat(packet.remaining()).isEqualTo(ipv4 ? 32 : 52);
            if (ipv4) {
                assertThat(Checksum.of(packet, 0, 20, 0)).isZero();
                assertThat(Checksum.of(packet, 20, 32, 0)).isZero();
            } else {
                assertThat(Checksum.of(packet, 8, 52, 12 + 58)).isZero();
            }
            int length = random.nextInt(packet.limit() + 1);
            assertThat(EchoPackets.sequenceOf(packet.slice(0, length)))
                    .isEqualTo(length >= (ipv4 ? 28 : 48) ? OptionalInt.of(sequence) : OptionalInt.empty());
        }
    }

    private static InetAddress address(Random random, boolean ipv4) {
        byte[] bytes = new byte[ipv4 ? 4 : 16];
        random.nextBytes(bytes);
        return IpAddresses.of(bytes);
    }
}
