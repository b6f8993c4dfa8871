package org.starmesh.kernel.packet;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetlinkFuzzer;

class AddressResolutionTest {
    private static final MacAddress OWN = new MacAddress(0x0200_0000_0001L);

    @Test
    void anArpRequestNamesItsTarget() throws Exception {
        InetAddress target = InetAddress.getByName("10.0.0.2");
        ByteBuffer request = Arp.request(OWN, InetAddress.getByName("10.0.0.1"), MacAddress.BROADCAST, target);

        assertReadOnlyWhenWhole(Arp::requestedAddress, request, target, 42);
        assertThat(NeighborDiscovery.solicitedAddress(request)).isEmpty();
        assertThat(Arp.requestedAddress(request.putShort(Arp.OPERATION_OFFSET, (short) Arp.REPLY)))
                .isEmpty();
    }

    @Test
    void aSolicitationNamesItsTarget() throws Exception {
        InetAddress target = InetAddress.getByName("fe80::2");
        ByteBuffer request =
                NeighborDiscovery.solicitation(OWN, InetAddress.getByName("fe80::1"), MacAddress.BROADCAST, target);

        assertReadOnlyWhenWhole(NeighborDiscovery::solicitedAddress, request, target, 78);
        assertThat(Arp.requestedAddress(request)).isEmpty();
        assertThat(NeighborDiscovery.solicitedAddress(request.put(54, (byte) NeighborDiscovery.ADVERTISEMENT)))
                .isEmpty();
    }

    private static void assertReadOnlyWhenWhole(
            Function<ByteBuffer, Optional<InetAddress>> decoder, ByteBuffer frame, InetAddress target, int targetEnd) {
        byte[] whole = new byte[frame.limit()];
        frame.get(0, whole);
        for (int length = 0; length <= whole.length; length++) {
            assertThat(decoder.apply(ByteBuffer.wrap(Arrays.copyOf(whole, length))))
                    .as("the first %d bytes", length)
                    .isEqualTo(length < targetEnd ? Optional.empty() : Optional.of(target));
        }
        for (int at = 0; at < whole.length; at++) {
            byte[] corrupt = whole.clone();
            corrupt[at] ^= (byte) 0x86;
            NetlinkFuzzer.fuzzerTestOneInput(corrupt);
        }
    }
}
