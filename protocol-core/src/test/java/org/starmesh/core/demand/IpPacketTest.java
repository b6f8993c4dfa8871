package org.starmesh.core.demand;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class IpPacketTest {
    @Property(tries = 2000, seed = "61269")
    void takingAHopKeepsTheChecksumRight(@ForAll long seed) {
        byte[] header = new byte[20];
        new SplittableRandom(seed).nextBytes(header);
        ByteBuffer packet = ByteBuffer.wrap(header).put(0, (byte) 0x45).putShort(10, (short) 0);
        packet.putShort(10, (short) ~sum(packet));
        int hops = header[8] & 0xff;

        assertThat(IpPacket.takeHop(packet)).isEqualTo(hops > 1);
        assertThat(header[8] & 0xff).isEqualTo(hops > 1 ? hops - 1 : hops);
        assertThat(sum(packet)).isEqualTo(0xffff);
    }

    private static int sum(ByteBuffer header) {
        int sum = IntStream.range(0, 10).map(word -> header.getChar(2 * word)).sum();
        return (sum - 1) % 0xffff + 1;
    }
}
