package org.starmesh.daemon.sysctl;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.kernel.sys.Sysctl;

/**
 * The settings that let this node relay.
 *
 * <p>IPv4 forwarding is switched on only where it is needed. Writing ip_forward would make every other interface
 * forward too, and overwrite settings that could not then be restored. IPv6 has only the one switch.
 *
 * @param arp which of the mesh interfaces must answer ARP
 * @param exits the interfaces behind which announced prefixes lie
 * @param uplinks those whose routes are redistributed
 * @param tun the TUN device of a mode that finds routes on demand
 * @param multipath whether routes may have several next hops
 */
public record SysctlNeeds(
        Set<String> meshInterfaces,
        ArpUse arp,
        Set<String> exits,
        Set<String> uplinks,
        boolean ipv6,
        Optional<String> tun,
        boolean multipath) {
    static final SysctlNeeds NONE = new SysctlNeeds(Set.of(), Set.of(), Set.of(), false);
    static final String ALL = "all";
    static final String DEFAULT = "default";
    static final String FORWARDING = "forwarding";
    static final String RP_FILTER = "rp_filter";
    static final Sysctl IPV6_FORWARDING = ipv6(ALL, FORWARDING);

    static final String ARP_FILTER = "arp_filter";
    static final String ARP_IGNORE = "arp_ignore";

    /** The settings of which the kernel applies the larger value, of "all" and of the interface. */
    static final Set<String> COMBINED = Set.of(RP_FILTER, ARP_FILTER, ARP_IGNORE);

    private static final String IGNORE_LINK_DOWN = "ignore_routes_with_linkdown";

    /**
     * One setting and the value that it must have.
     *
     * @param otherwise what goes wrong with another value; empty if that is not worth a warning
     * @param harmless other values that do as well, and are left alone
     */
    record Need(Sysctl setting, String value, String otherwise, Set<String> harmless) {
        Need(Sysctl setting, String value, String otherwise) {
            this(setting, value, otherwise, Set.of());
        }

        boolean isMetBy(String actual) {
            return actual.equals(value) || harmless.contains(actual);
        }
    }

    /**
     * The interfaces whose IPv4 address neighbors ask for by ARP.
     *
     * @param borrowed whether any of them speaks from another interface's address
     */
    public record ArpUse(Set<String> interfaces, boolean borrowed) {}

    SysctlNeeds(Set<String> meshInterfaces, Set<String> exits, Set<String> uplinks, boolean ipv6) {
        this(meshInterfaces, new ArpUse(meshInterfaces, false), exits, uplinks, ipv6, Optional.empty(), false);
    }

    public SysctlNeeds with(Optional<String> device, boolean severalNextHops) {
        return new SysctlNeeds(meshInterfaces, arp, exits, uplinks, ipv6, device, severalNextHops);
    }

    /** The interfaces that need a value of their own for one of the {@link #COMBINED} settings. */
    Set<String> interfacesNeeding(String setting) {
        if (!setting.equals(RP_FILTER)) {
            return arp.interfaces();
        }
        Set<String> names = new HashSet<>(meshInterfaces);
        tun.ifPresent(names::add);
        return names;
    }

    public static Sysctl ipv4(String scope, String name) {
        return Sysctl.of("net", "ipv4", "conf", scope, name);
    }

    static Sysctl ipv6(String scope, String name) {
        return Sysctl.of("net", "ipv6", "conf", scope, name);
    }

    /** Null if there is no such interface, or no IPv6. */
    static @Nullable String currentValue(Sysctl setting) {
        try {
            return setting.read();
        } catch (IOException absent) {
            return null;
        }
    }

    List<Need> list() {
        List<Need> needs = new ArrayList<>();
        for (String name : meshInterfaces) {
            needs.add(new Need(ipv4(name, FORWARDING), "1", "this node cannot relay"));
            needs.add(new Need(ipv4(name, "accept_redirects"), "0", "ICMP redirects may override routes"));
            // A clone of this node sends hellos from our own address. Without this the kernel drops them, and the clone
            // goes unnoticed.
            needs.add(new Need(ipv4(name, "accept_local"), "1", ""));
            addShared(name, needs);
        }
        tun.ifPresent(name -> {
            needs.add(new Need(ipv4(name, FORWARDING), "1", "what arrives there cannot go on to other hosts"));
            needs.add(new Need(ipv4(name, "accept_redirects"), "0", "ICMP redirects may override routes"));
            needs.add(new Need(ipv4(name, "accept_local"), "1", "senders are not told of unreachable addresses"));
            addShared(name, needs);
        });
        if (!meshInterfaces.isEmpty() || tun.isPresent()) {
            addShared(ALL, needs);
        }
        arp.interfaces().forEach(name -> addArp(name, needs));
        if (!arp.interfaces().isEmpty()) {
            addArp(ALL, needs);
        }
        for (String name : exits) {
            if (!meshInterfaces.contains(name)) {
                needs.add(new Need(ipv4(name, FORWARDING), "1", "replies from " + name + " cannot reach the mesh"));
            }
        }
        for (String name : uplinks) {
            // A route without a carrier stays in the kernel, and would still win over the one to another gateway.
            String otherwise = "traffic is lost when " + name + " has no carrier";
            needs.add(new Need(ipv4(name, IGNORE_LINK_DOWN), "1", otherwise));
            if (ipv6) {
                needs.add(new Need(ipv6(name, IGNORE_LINK_DOWN), "1", otherwise));
            }
        }
        if (ipv6) {
            needs.add(new Need(IPV6_FORWARDING, "1", "this node cannot relay IPv6"));
        }
        if (multipath) {
            for (String family : ipv6 ? List.of("ipv4", "ipv6") : List.of("ipv4")) {
                needs.add(new Need(
                        Sysctl.of("net", family, "fib_multipath_hash_policy"),
                        "1",
                        "the flows between two hosts may all take one path"));
            }
        }
        return needs;
    }

    /** These settings take effect if either the interface or "all" has them on, so both must be off. */
    private static void addShared(String scope, List<Need> needs) {
        needs.add(new Need(ipv4(scope, "send_redirects"), "0", "this node sends misleading ICMP redirects"));
        // Even the loose filter drops the hellos of a neighbor that there is no route to yet.
        needs.add(new Need(ipv4(scope, RP_FILTER), "0", "packets from the mesh may be dropped"));
    }

    /** A neighbor must be answered although it is in no subnet of ours, and although our route to it leads elsewhere. */
    private void addArp(String scope, List<Need> needs) {
        String otherwise = "neighbors' probes go unanswered, and links fail";
        needs.add(new Need(ipv4(scope, ARP_FILTER), "0", otherwise));
        // 1 answers for the interface's own addresses only, and 3 for all but those of host scope.
        needs.add(new Need(ipv4(scope, ARP_IGNORE), "0", otherwise, arp.borrowed() ? Set.of("3") : Set.of("1", "3")));
    }

    public List<KernelStatus.WrongSysctl> unmet() {
        List<KernelStatus.WrongSysctl> wrong = new ArrayList<>();
        for (Need need : list()) {
            String actual = currentValue(need.setting());
            if (actual != null && !need.isMetBy(actual) && !need.otherwise().isEmpty()) {
                wrong.add(new KernelStatus.WrongSysctl(
                        need.setting().toString(), need.value(), actual, need.otherwise()));
            }
        }
        return wrong;
    }
}
