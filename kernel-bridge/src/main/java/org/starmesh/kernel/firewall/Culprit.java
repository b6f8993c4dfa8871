package org.starmesh.kernel.firewall;

import java.util.OptionalLong;
import org.starmesh.kernel.IpAddresses;

/**
 * The rule or policy that decides a packet's fate.
 *
 * @param baseChain the chain from which it was reached. A rule at the top of that chain comes before it.
 * @param rule a handle in nftables, a position in legacy iptables, or empty for the base chain's policy
 */
public record Culprit(FirewallTable table, Hook hook, String baseChain, String chain, OptionalLong rule) {
    /** Whether iptables made the base chain, with either of its back ends. */
    public boolean isOfIptables() {
        return IpAddresses.isIp(table.family())
                && FirewallTable.OF_IPTABLES.containsKey(table.name())
                && baseChain.equals(hook.name());
    }
}
