package org.starmesh.kernel.socket;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.sys.Structs;

/** The struct sockaddr_ll of packet sockets. */
final class PacketAddress {
    static final int AF_PACKET = 17;

    /**
     * Longer than the struct, because the kernel reads a hardware address as long as the interface's, which can be 32
     * bytes.
     */
    private static final int BYTES = 44;

    private static final int ETHER_TYPE = 2;
    private static final int INTERFACE_INDEX = 4;
    private static final int PACKET_TYPE = 10;
    private static final int MAC_LENGTH = 11;
    private static final int MAC = 12;

    private PacketAddress() {}

    static byte[] of(int interfaceIndex, int etherType, Optional<MacAddress> neighbor) {
        ByteBuffer struct =
                Structs.allocate(BYTES).putShort(0, (short) AF_PACKET).putInt(INTERFACE_INDEX, interfaceIndex);
        struct.order(ByteOrder.BIG_ENDIAN).putShort(ETHER_TYPE, (short) etherType);
        neighbor.ifPresent(
                mac -> struct.put(MAC_LENGTH, (byte) MacAddress.BYTES).put(MAC, mac.bytes()));
        return Structs.memoryOf(struct);
    }

    static int packetType(ByteBuffer struct) {
        return struct.get(PACKET_TYPE);
    }

    static int etherType(ByteBuffer struct) {
        return Short.toUnsignedInt(struct.order(ByteOrder.BIG_ENDIAN).getShort(ETHER_TYPE));
    }
}
