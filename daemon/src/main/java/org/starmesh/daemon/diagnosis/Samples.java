package org.starmesh.daemon.diagnosis;

import java.nio.ByteBuffer;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;

/** Picks the addresses that stand for a prefix. They are only looked up or judged, and nothing is sent to them. */
final class Samples {
    /** The bits after the prefix say which sixteenth of it a sample lies in. */
    static final int PER_PREFIX = 16;

    /** Far apart at first, and with the ends last, where IPv4's special ranges lie. */
    private static final int[] ORDER = {6, 11, 2, 13, 5, 8, 1, 12, 7, 10, 3, 9, 4, 0, 14, 15};

    static final Prefix GLOBAL_IPV6 =
            new Prefix(Address.of(ByteBuffer.allocate(16).put((byte) 0x20).array()), 3);

    private Samples() {}

    static Address of(Prefix prefix) {
        return of(prefix, 0);
    }

    /** The remaining bits alternate, which avoids the first and last addresses of subnets. */
    static Address of(Prefix prefix, int index) {
        Prefix range = prefix.length() == 0 && !prefix.address().isIpv4() ? GLOBAL_IPV6 : prefix;
        byte[] bytes = range.address().bytes();
        for (int bit = range.length(); bit < 8 * bytes.length; bit++) {
            int place = bit - range.length();
            int value = place < 4 ? (ORDER[index] >> (3 - place)) & 1 : bit & 1;
            bytes[bit / 8] = (byte) (bytes[bit / 8] | (value << (7 - bit % 8)));
        }
        return Address.of(bytes);
    }

    /** Whether the prefix stands for the Internet: a default route, one of its halves, or all global IPv6 addresses. */
    static boolean isDefault(Prefix prefix) {
        return prefix.length() <= 1 || prefix.destination().equals(GLOBAL_IPV6);
    }
}
