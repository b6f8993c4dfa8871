package org.starmesh.core.output;

import org.starmesh.core.Keyring;

/** How much a datagram may carry, so that IP never fragments it. */
public final class DatagramSize {
    /** The least that {@link #room} returns, however small the MTU is. */
    public static final int MIN_ROOM_BYTES = 64;

    /** The header and the small messages that may come before one large message. */
    static final int SMALL_MESSAGES_BYTES = 64;

    private static final int MAX_MTU = 1500;
    private static final int IPV6_AND_UDP_BYTES = 48;
    private static final int LARGE_MESSAGE_FIELDS_BYTES = 24;
    private static final int AUTHENTICATION_BYTES = 10 + 18 * Keyring.MOST_KEYS;

    private DatagramSize() {}

    /** The bytes of content that one large message may hold. */
    public static int room(int mtu) {
        int overhead = IPV6_AND_UDP_BYTES + SMALL_MESSAGES_BYTES + LARGE_MESSAGE_FIELDS_BYTES + AUTHENTICATION_BYTES;
        return Math.max(MIN_ROOM_BYTES, Math.min(mtu, MAX_MTU) - overhead);
    }
}
