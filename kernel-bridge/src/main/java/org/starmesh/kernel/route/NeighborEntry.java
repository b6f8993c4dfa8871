package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.util.Optional;
import org.starmesh.kernel.MacAddress;

/**
 * An entry of the ARP or neighbor discovery table.
 *
 * @param state the NUD_ bits
 * @param protocol the number that marks who made the entry, as on a route; 0 if it is unmarked, as all are before Linux
 *     5.0
 */
public record NeighborEntry(
        int interfaceIndex, InetAddress address, Optional<MacAddress> mac, int state, int protocol) {
    static final int NUD_STALE = 0x04;
    static final int NUD_PERMANENT = 0x80;

    private static final int NUD_INCOMPLETE = 0x01;
    private static final int NUD_FAILED = 0x20;
    private static final int NUD_NOARP = 0x40;
    /** Configured, not learned. */
    public boolean isStatic() {
        return (state & (NUD_NOARP | NUD_PERMANENT)) != 0;
    }

    public boolean hasFailed() {
        return (state & NUD_FAILED) != 0;
    }

    /** The kernel has asked for the MAC address, and has had no answer so far. */
    public boolean isUnanswered() {
        return (state & (NUD_INCOMPLETE | NUD_FAILED)) != 0;
    }

    /** The entry has a MAC address that the kernel will use without resolving it first. */
    public boolean isValid() {
        return (state & ~(NUD_INCOMPLETE | NUD_FAILED)) != 0;
    }
}
