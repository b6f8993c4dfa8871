package org.starmesh.kernel;

import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;

/** Converts between addresses and their bytes. */
public final class IpAddresses {
    public static final int AF_INET = 2;
    public static final int AF_INET6 = 10;

    private IpAddresses() {}

    /** From 4 or 16 bytes. Unlike {@link InetAddress#getByAddress}, this keeps an IPv4-mapped address as IPv6. */
    public static InetAddress of(byte[] bytes) {
        try {
            return bytes.length == 16 ? Inet6Address.getByAddress(null, bytes, -1) : InetAddress.getByAddress(bytes);
        } catch (UnknownHostException wrongLength) {
            throw new IllegalArgumentException("an address has 4 or 16 bytes, not " + bytes.length, wrongLength);
        }
    }

    public static InetAddress read(ByteBuffer buffer, int offset, int family) {
        byte[] bytes = new byte[size(family)];
        buffer.get(offset, bytes);
        return of(bytes);
    }

    public static byte[] ipv4Bytes(InetAddress address) {
        if (!(address instanceof Inet4Address)) {
            throw new IllegalArgumentException(address.getHostAddress() + " is not an IPv4 address");
        }
        return address.getAddress();
    }

    public static byte[] ipv6Bytes(InetAddress address) {
        if (!(address instanceof Inet6Address)) {
            throw new IllegalArgumentException(address.getHostAddress() + " is not an IPv6 address");
        }
        return address.getAddress();
    }

    public static int family(InetAddress address) {
        return address instanceof Inet4Address ? AF_INET : AF_INET6;
    }

    public static boolean isIp(int family) {
        return family == AF_INET || family == AF_INET6;
    }

    public static int size(int family) {
        return family == AF_INET ? 4 : 16;
    }
}
