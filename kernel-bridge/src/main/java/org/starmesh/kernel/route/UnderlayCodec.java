package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.Underlay;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.sys.KernelException;

/** Decodes the link attributes of the kernel's tunnels. Each driver numbers its own. */
final class UnderlayCodec {
    private static final int IFLA_INFO_DATA = 2;
    private static final int IFLA_IPTUN_REMOTE = 3;
    private static final int IFLA_IPTUN_FWMARK = 20;
    private static final int IFLA_GRE_REMOTE = 7;
    private static final int IFLA_GRE_FWMARK = 20;
    private static final int IFLA_VTI_REMOTE = 5;
    private static final int IFLA_VTI_FWMARK = 6;
    private static final int IFLA_VXLAN_GROUP = 2;
    private static final int IFLA_VXLAN_GROUP6 = 16;
    private static final int IFLA_GENEVE_REMOTE = 2;
    private static final int IFLA_GENEVE_REMOTE6 = 7;

    /** Stands for an attribute that the driver lacks. No attribute has this type. */
    private static final int NONE = -1;

    private record Layout(int ipv4Remote, int ipv6Remote, int mark) {}

    private UnderlayCodec() {}

    /** Empty unless the kind is that of a tunnel which link attributes describe. */
    static Optional<Underlay> decode(String kind, Attributes linkInfo, boolean isInOtherNamespace)
            throws KernelException {
        Layout layout = switch (kind) {
            case "ipip", "sit" -> new Layout(IFLA_IPTUN_REMOTE, NONE, IFLA_IPTUN_FWMARK);
            case "ip6tnl" -> new Layout(NONE, IFLA_IPTUN_REMOTE, IFLA_IPTUN_FWMARK);
            case "gre", "gretap", "erspan" -> new Layout(IFLA_GRE_REMOTE, NONE, IFLA_GRE_FWMARK);
            case "ip6gre", "ip6gretap", "ip6erspan" -> new Layout(NONE, IFLA_GRE_REMOTE, IFLA_GRE_FWMARK);
            case "vti" -> new Layout(IFLA_VTI_REMOTE, NONE, IFLA_VTI_FWMARK);
            case "vti6" -> new Layout(NONE, IFLA_VTI_REMOTE, IFLA_VTI_FWMARK);
            case "vxlan" -> new Layout(IFLA_VXLAN_GROUP, IFLA_VXLAN_GROUP6, NONE);
            case "geneve" -> new Layout(IFLA_GENEVE_REMOTE, IFLA_GENEVE_REMOTE6, NONE);
            default -> null;
        };
        if (layout == null) {
            return Optional.empty();
        }
        Attributes data = linkInfo.nested(IFLA_INFO_DATA);
        Optional<InetAddress> remote = data.has(layout.ipv4Remote)
                ? data.address(layout.ipv4Remote, IpAddresses.AF_INET)
                : data.address(layout.ipv6Remote, IpAddresses.AF_INET6);
        return Optional.of(new Underlay(
                remote.filter(each -> !each.isAnyLocalAddress() && !each.isMulticastAddress()),
                data.int32(layout.mark).orElse(0),
                isInOtherNamespace));
    }
}
