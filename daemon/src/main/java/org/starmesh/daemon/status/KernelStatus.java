package org.starmesh.daemon.status;

import java.util.List;
import org.starmesh.core.Prefix;

/**
 * The kernel's state, as far as {@code doctor} examines it.
 *
 * @param meshForwarding the 802.11s interfaces whose MAC relays frames itself
 * @param heldBack the learned prefixes that are not installed
 * @param uncaught the mesh prefixes that are not routed to the TUN device
 * @param parts what the parts of a running daemon have found
 */
public record KernelStatus(
        List<WrongSysctl> sysctls,
        List<InterfaceStatus> interfaces,
        List<String> meshForwarding,
        List<HeldBack> heldBack,
        List<HeldBack> uncaught,
        PartFindings parts) {
    /** For a node on which no daemon runs. */
    public KernelStatus(
            List<WrongSysctl> sysctls,
            List<InterfaceStatus> interfaces,
            List<String> meshForwarding,
            List<HeldBack> heldBack,
            List<HeldBack> uncaught) {
        this(sysctls, interfaces, meshForwarding, heldBack, uncaught, PartFindings.of(List.of()));
    }

    /** A snapshot of the findings of several {@link Diagnosable}s. */
    public record PartFindings(List<Finding> problems, List<Finding> notes) {
        public static PartFindings of(List<Diagnosable> parts) {
            return new PartFindings(
                    parts.stream().flatMap(part -> part.problems().stream()).toList(),
                    parts.stream().flatMap(part -> part.notes().stream()).toList());
        }
    }

    /**
     * A sysctl that lacks the value that routing needs.
     *
     * @param consequence such as "this node cannot relay"
     */
    public record WrongSysctl(String name, String wanted, String actual, String consequence) {}

    /** A prefix whose route is not installed, because it would take traffic away from the node's uplink. */
    public record HeldBack(Prefix prefix, String reason) {}
}
