package org.starmesh.daemon.status;

import java.util.List;
import org.starmesh.core.Prefix;

/**
 * What a diagnosis needs to know of the kernel. Immutable.
 *
 * @param meshForwarding the 802.11s interfaces whose MAC relays frames itself
 * @param uncaught the mesh prefixes that are not routed to the TUN device
 */
public record KernelStatus(
        List<WrongSysctl> sysctls,
        List<InterfaceStatus> interfaces,
        List<String> meshForwarding,
        List<HeldBack> heldBack,
        List<HeldBack> uncaught) {

    /**
     * A sysctl that lacks the value that routing needs.
     *
     * @param consequence such as "this node cannot relay"
     */
    public record WrongSysctl(String name, String wanted, String actual, String consequence) {}

    /** A learned prefix that is not installed, to protect an uplink. */
    public record HeldBack(Prefix prefix, String reason) {}
}
