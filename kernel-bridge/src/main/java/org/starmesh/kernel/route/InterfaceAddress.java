package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.util.Optional;

/**
 * One of this node's addresses.
 *
 * @param scope an RT_SCOPE_ number
 * @param flags the IFA_F_ bits
 * @param peer B of an address that was added as "A peer B". The prefix length then belongs to B.
 */
public record InterfaceAddress(
        int interfaceIndex, InetAddress address, int prefixLength, int scope, int flags, Optional<InetAddress> peer) {
    private static final int IFA_F_SECONDARY = 0x1;
    private static final int IFA_F_DADFAILED = 0x8;
    private static final int IFA_F_DEPRECATED = 0x20;
    private static final int IFA_F_TENTATIVE = 0x40;
    private static final int IFA_F_PERMANENT = 0x80;

    public boolean isGlobal() {
        return scope == 0;
    }

    /** A further IPv4 address in one subnet, or a temporary IPv6 address. */
    public boolean isSecondary() {
        return (flags & IFA_F_SECONDARY) != 0;
    }

    /** Duplicate address detection found this address on another host. */
    public boolean isDuplicate() {
        return (flags & IFA_F_DADFAILED) != 0;
    }

    /** Its preferred lifetime is over, so that new connections should use another. */
    public boolean isDeprecated() {
        return (flags & IFA_F_DEPRECATED) != 0;
    }

    /** It has no lifetime, unlike a lease. */
    public boolean isPermanent() {
        return (flags & IFA_F_PERMANENT) != 0;
    }

    /** False until duplicate address detection has passed. */
    public boolean isUsable() {
        return (flags & (IFA_F_DADFAILED | IFA_F_TENTATIVE)) == 0;
    }
}
