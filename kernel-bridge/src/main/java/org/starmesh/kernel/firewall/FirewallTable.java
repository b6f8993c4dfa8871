package org.starmesh.kernel.firewall;

import java.util.Map;

/**
 * The name of a table of rules.
 *
 * @param family an address family, {@link #INET} for both, or {@link #ARP}
 * @param legacy whether it belongs to legacy iptables, and not to nftables
 */
public record FirewallTable(int family, String name, boolean legacy) {
    public static final int INET = 1;

    public static final int ARP = 3;

    /** The tables of iptables and their priorities. */
    static final Map<String, Integer> OF_IPTABLES =
            Map.of("raw", -300, "mangle", -150, "nat", -100, "filter", 0, "security", 50);
}
