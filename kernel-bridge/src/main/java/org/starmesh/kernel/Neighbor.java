package org.starmesh.kernel;

import java.net.InetAddress;
import java.util.Optional;

/**
 * An entry of the ARP or neighbor discovery table.
 *
 * @param state the NUD_ bits
 */
public record Neighbor(int interfaceIndex, InetAddress address, Optional<MacAddress> mac, int state) {
    static final int NUD_STALE = 0x04;

    private static final int NUD_INCOMPLETE = 0x01;
    private static final int NUD_FAILED = 0x20;
    private static final int NUD_NOARP = 0x40;
    private static final int NUD_PERMANENT = 0x80;

    /** Configured, not learned. */
    boolean isStatic() {
        return (state & (NUD_NOARP | NUD_PERMANENT)) != 0;
    }

    public boolean hasFailed() {
        return (state & NUD_FAILED) != 0;
    }

    /** The kernel can send to it without asking first. */
    public boolean isValid() {
        return (state & ~(NUD_INCOMPLETE | NUD_FAILED)) != 0;
    }
}
