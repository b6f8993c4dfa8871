package org.starmesh.kernel.packet;

/** Constants that are shared by the frames built here and the sockets that carry them. */
public final class Framing {
    public static final int ETHERNET_HEADER_BYTES = 14;

    /** Everything is sent with this TTL or hop limit, so a datagram that arrives with it has passed no router. */
    public static final int ON_LINK_TTL = 255;

    private Framing() {}
}
