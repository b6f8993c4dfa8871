package org.starmesh.daemon.diagnosis;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.PolicyRule;
import org.starmesh.kernel.route.RouteOracle.Query;

/** The {@code ip rule}s of one address family, and which of them a packet meets. */
final class PolicyRules {
    private final List<PolicyRule> rules;
    private final int family;

    /** A kernel without policy routing acts as if one rule looked up the main table. */
    PolicyRules(List<PolicyRule> all, int family) {
        this.family = family;
        List<PolicyRule> own =
                all.stream().filter(rule -> rule.family() == family).toList();
        rules = own.isEmpty() ? List.of(PolicyRule.main(family)) : own;
    }

    List<PolicyRule> all() {
        return rules;
    }

    /** In order. */
    List<PolicyRule> matching(Query query) {
        return rules.stream()
                .filter(rule -> selects(rule, query) != rule.inverted())
                .toList();
    }

    /** Whether the packet meets a rule that does not apply to all of the prefix. */
    boolean singleOutPartOf(Prefix prefix, Query query) {
        return rules.stream()
                .anyMatch(rule -> rule.to()
                                .filter(range -> range.prefixLength() > prefix.length())
                                .isPresent()
                        && selects(rule, query));
    }

    private static boolean selects(PolicyRule rule, Query query) {
        return selects(rule, query.source(), query.input()) && holds(rule.to(), Optional.of(query.destination()));
    }

    /** The rules that ask for this sender, whatever they ask of the destination. */
    List<PolicyRule> selecting(Optional<InetAddress> source, Optional<NetDevice> input) {
        return rules.stream().filter(rule -> selects(rule, source, input)).toList();
    }

    private static boolean selects(PolicyRule rule, Optional<InetAddress> source, Optional<NetDevice> input) {
        String name = input.map(NetDevice::name).orElse("lo");
        return !rule.selectsOthers() && rule.inputName().map(name::equals).orElse(true) && holds(rule.from(), source);
    }

    List<Prefix> destinations() {
        return rules.stream()
                .flatMap(rule -> rule.to().stream())
                .map(PolicyRules::prefixOf)
                .toList();
    }

    /** Those that plain packets may be led to, except the table of this node's addresses. */
    List<Integer> tables() {
        return rules.stream()
                .filter(rule -> rule.looksUp(rule.table()) && (rule.inverted() || !rule.selectsOthers()))
                .map(PolicyRule::table)
                .filter(table -> table != KernelRoute.LOCAL_TABLE)
                .distinct()
                .toList();
    }

    private static boolean holds(Optional<PolicyRule.Range> range, Optional<InetAddress> address) {
        return range.isEmpty() || (address.isPresent() && prefixOf(range.get()).contains(Addresses.of(address.get())));
    }

    /** Whether the rule is for some senders only. */
    static boolean isSelective(PolicyRule rule) {
        return rule.selectsOthers()
                || rule.from().isPresent()
                || rule.inputName().isPresent();
    }

    /** The command, up to the verb. */
    String command() {
        return family == IpAddresses.AF_INET ? "ip rule" : "ip -6 rule";
    }

    static String describe(PolicyRule rule) {
        return Integer.toUnsignedString(rule.priority()) + ": " + (rule.inverted() ? "not " : "")
                + "from " + rule.from().map(range -> prefixOf(range).toString()).orElse("all")
                + rule.to().map(range -> " to " + prefixOf(range)).orElse("")
                + rule.inputName().map(name -> " iif " + name).orElse("")
                + (rule.selectsOthers() ? " ... " : " ")
                + action(rule);
    }

    static String action(PolicyRule rule) {
        return rule.discards()
                ? Surroundings.discarding(rule.action())
                : "lookup " + Surroundings.tableName(rule.table());
    }

    private static Prefix prefixOf(PolicyRule.Range range) {
        return new Prefix(Addresses.of(range.address()).masked(range.prefixLength()), range.prefixLength());
    }
}
