package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.sys.KernelException;

/**
 * One line of {@code ip rule}.
 *
 * @param action an FR_ACT_ number
 * @param inverted whether it applies to the packets that its selectors do not match
 * @param inputName the interface by which packets must have come; "lo" stands for this node's own
 * @param selectsOthers whether it also asks for something that a plain packet lacks, such as a mark or a port
 */
public record PolicyRule(
        int family,
        int priority,
        int action,
        int table,
        boolean inverted,
        Optional<Range> from,
        Optional<Range> to,
        Optional<String> inputName,
        boolean selectsOthers) {
    private static final int HEADER_BYTES = 12;
    private static final int FR_ACT_TO_TBL = 1;
    private static final int MAIN_PRIORITY = 32766;
    private static final int FIB_RULE_INVERT = 0x2;
    private static final int FRA_DST = 1;
    private static final int FRA_SRC = 2;
    private static final int FRA_IIFNAME = 3;
    private static final int FRA_PRIORITY = 6;
    private static final int FRA_FWMARK = 10;
    private static final int FRA_TABLE = 15;

    /** The output interface, the tunnel id, a VRF, the user, the protocol, two ports, the DSCP and the flow label. */
    private static final List<Integer> OTHER_SELECTORS = List.of(17, 12, 19, 20, 22, 23, 24, 25, 26);

    /** A range of addresses. */
    public record Range(InetAddress address, int prefixLength) {}

    /** The rule that sends every packet to the main table. */
    public static PolicyRule main(int family) {
        return new PolicyRule(
                family,
                MAIN_PRIORITY,
                FR_ACT_TO_TBL,
                KernelRoute.MAIN_TABLE,
                false,
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                false);
    }

    public boolean looksUp(int number) {
        return action == FR_ACT_TO_TBL && table == number;
    }

    /** The actions that discard have the numbers of the routes that do. */
    public boolean discards() {
        return KernelRoute.discards(action);
    }

    static Optional<PolicyRule> decode(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), HEADER_BYTES);
        int family = message.unsignedByte(0);
        if (!IpAddresses.isIp(family)) {
            return Optional.empty();
        }
        if (Math.max(message.unsignedByte(1), message.unsignedByte(2)) > 8 * IpAddresses.size(family)) {
            throw KernelException.malformed("a prefix is longer than its address");
        }
        boolean selectsTos = message.unsignedByte(3) != 0;
        return Optional.of(new PolicyRule(
                family,
                attributes.int32(FRA_PRIORITY).orElse(0),
                message.unsignedByte(7),
                attributes.int32(FRA_TABLE).orElse(message.unsignedByte(4)),
                (message.body().getInt(8) & FIB_RULE_INVERT) != 0,
                attributes.address(FRA_SRC, family).map(address -> new Range(address, message.unsignedByte(2))),
                attributes.address(FRA_DST, family).map(address -> new Range(address, message.unsignedByte(1))),
                attributes.string(FRA_IIFNAME),
                selectsTos
                        || attributes.int32(FRA_FWMARK).orElse(0) != 0
                        || OTHER_SELECTORS.stream().anyMatch(attributes::has)));
    }
}
