package org.starmesh.kernel.packet;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;

/**
 * Builds a UDP datagram for another node that has the same IPv4 address as this one. A UDP socket would deliver it
 * locally instead.
 */
public final class UdpFrame {
    private static final int IP = Framing.ETHERNET_HEADER_BYTES;
    private static final int IP_BYTES = 20;
    private static final int UDP_BYTES = 8;
    private static final short ETHER_TYPE = 0x0800;
    private static final short VERSION_4_CLASS_CS6 = 0x45c0;
    private static final int UDP = 17;

    private UdpFrame() {}

    /** Returns a whole Ethernet frame. The payload's position does not move. */
    public static ByteBuffer toSameAddress(
            MacAddress fromMac, MacAddress toMac, InetAddress shared, int port, ByteBuffer payload) {
        int udpBytes = UDP_BYTES + payload.remaining();
        byte[] address = IpAddresses.ipv4Bytes(shared);
        ByteBuffer frame = ByteBuffer.allocate(IP + IP_BYTES + udpBytes);
        frame.put(toMac.bytes()).put(fromMac.bytes()).putShort(ETHER_TYPE);
        frame.putShort(VERSION_4_CLASS_CS6).putShort((short) (IP_BYTES + udpBytes));
        frame.putInt(0).putInt(Framing.ON_LINK_TTL << 24 | UDP << 16);
        frame.put(address).put(address);
        frame.putShort(IP + 10, Checksum.of(frame, IP, IP + IP_BYTES, 0));
        frame.putShort((short) port).putShort((short) port).putInt(udpBytes << 16);
        return frame.put(payload.duplicate()).flip();
    }
}
