package org.starmesh.daemon.diagnosis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.diagnosis.Report.Severity;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.firewall.Culprit;
import org.starmesh.kernel.firewall.Firewall;
import org.starmesh.kernel.firewall.FirewallTable;
import org.starmesh.kernel.firewall.TrialPacket;
import org.starmesh.text.Names;

/** Words what the firewall does, once for each rule that is at fault, with the commands that would mend it. */
final class FirewallFindings {
    private static final int MAX_PATHS = 6;

    /** OpenWrt rebuilds this table from its zones at every reload, and rejects what comes from no zone. */
    private static final FirewallTable OPENWRT_TABLE = new FirewallTable(FirewallTable.INET, "fw4", false);

    private static final String OPENWRT_REMEDY = "/etc/config/firewall needs a zone 'mesh' that lists the mesh's"
            + " networks, with a rule or forwarding for this traffic: see /usr/share/doc/starmesh/examples/firewall";

    enum Fault {
        DROPS,
        DROPS_SOME,
        DROPS_REPLIES,
        /** On a node that has too few neighbors to relay. */
        WOULD_DROP,
        MAY_DROP,
        DROPS_PROBES,
        DROPS_PORT,
        DROPS_OWN,
        TRANSLATES
    }

    private record Cause(Severity severity, Fault fault, Culprit culprit) {}

    private final Map<Cause, List<TrialPacket>> causes = new LinkedHashMap<>();

    private final Firewall firewall;

    FirewallFindings(Firewall firewall) {
        this.firewall = firewall;
    }

    /** Names each chain that drops the packet, if any does, so that one round of remedies is enough. */
    void ifDropped(Severity severity, Fault fault, TrialPacket packet) {
        firewall.judge(packet).droppers().forEach(culprit -> add(new Cause(severity, fault, culprit), packet));
    }

    void mayDrop(Culprit culprit, TrialPacket packet) {
        add(new Cause(Severity.NOTE, Fault.MAY_DROP, culprit), packet);
    }

    void translates(Severity severity, Culprit culprit, TrialPacket packet) {
        add(new Cause(severity, Fault.TRANSLATES, culprit), packet);
    }

    private void add(Cause cause, TrialPacket packet) {
        causes.computeIfAbsent(cause, first -> new ArrayList<>()).add(packet);
    }

    void addTo(Report report) {
        causes.forEach((cause, packets) -> report.add(
                cause.severity, new Finding(Finding.Check.FIREWALL, text(cause, packets), remedy(cause, packets))));
    }

    private static String text(Cause cause, List<TrialPacket> packets) {
        String families = list(packets, packet -> packet.family() == IpAddresses.AF_INET ? "IPv4" : "IPv6", " and ");
        String traffic = families + " traffic forwarded " + list(packets, FirewallFindings::path, ", ");
        TrialPacket first = packets.get(0);
        return "the firewall "
                + switch (cause.fault) {
                    case DROPS -> "drops " + traffic;
                    case DROPS_SOME ->
                        "drops some " + traffic + ", such as " + (first.protocol() == TrialPacket.TCP ? "TCP" : "UDP")
                                + first.source()
                                        .map(address -> " from " + Addresses.of(address))
                                        .orElse("")
                                + first.destination()
                                        .map(address -> " to " + Addresses.of(address))
                                        .orElse("");
                    case DROPS_REPLIES -> "drops even the replies in " + traffic;
                    case WOULD_DROP -> "would drop " + traffic + ", if this node had neighbors to relay between";
                    case MAY_DROP -> "drops " + traffic + ", unless a rule that doctor cannot judge accepts it";
                    case DROPS_PROBES ->
                        "drops " + (first.isArp() ? "ARP " : "IPv6 neighbor discovery ")
                                + list(packets, FirewallFindings::path, ", ") + ", so links fail";
                    case DROPS_OWN ->
                        "drops this node's own " + families + " traffic " + list(packets, FirewallFindings::path, ", ")
                                + ", which it must treat like a mesh interface";
                    case DROPS_PORT ->
                        "drops the daemon's datagrams to "
                                + list(packets, packet -> "UDP port " + packet.port() + " " + path(packet), ", ");
                    case TRANSLATES ->
                        "masquerades (NAT) " + traffic
                                + ", which hides senders from the mesh and breaks connections whenever a path changes";
                }
                + ": see " + place(cause.culprit);
    }

    private static String remedy(Cause cause, List<TrialPacket> packets) {
        if (cause.fault == Fault.TRANSLATES) {
            return "limit that rule to the uplink, or to sources that the mesh has no route to";
        }
        return (cause.severity == Severity.NOTE ? "if that is not meant, " : "")
                + (cause.culprit.table().equals(OPENWRT_TABLE)
                        ? OPENWRT_REMEDY
                        : "accept it in the firewall's configuration")
                + "; for now, run: "
                + packets.stream()
                        .map(packet -> command(cause, packet))
                        .distinct()
                        .collect(Collectors.joining("; "));
    }

    private static String list(List<TrialPacket> packets, Function<TrialPacket, String> wording, String separator) {
        List<String> items = packets.stream().map(wording).distinct().toList();
        return items.size() <= MAX_PATHS
                ? String.join(separator, items)
                : String.join(separator, items.subList(0, MAX_PATHS)) + " and " + (items.size() - MAX_PATHS) + " more";
    }

    private static String path(TrialPacket packet) {
        if (packet.in().isPresent() && packet.out().isPresent()) {
            return "from " + packet.in().get().name() + " to "
                    + packet.out().get().name();
        }
        return packet.in()
                .map(device -> "arriving on " + device.name())
                .orElseGet(() -> "leaving by " + packet.out().orElseThrow().name());
    }

    private static String place(Culprit culprit) {
        FirewallTable table = culprit.table();
        String rule = culprit.rule().isEmpty()
                ? "the drop policy"
                : (table.legacy() ? "rule " : "the rule with handle ")
                        + culprit.rule().getAsLong();
        String owner = table.legacy() ? tool(table) + " table " : "nftables table " + family(table) + " ";
        return rule + " of chain " + culprit.chain() + " in " + owner + table.name();
    }

    /** The rule goes at the top of the base chain, since an accept in any other chain or table would not help. */
    private static String command(Cause cause, TrialPacket packet) {
        Culprit culprit = cause.culprit;
        FirewallTable table = culprit.table();
        Optional<String> in =
                packet.in().filter(device -> culprit.hook().knowsInput()).map(NetDevice::name);
        Optional<String> out =
                packet.out().filter(device -> culprit.hook().knowsOutput()).map(NetDevice::name);
        if (culprit.isOfIptables()) {
            return tool(table) + (table.name().equals("filter") ? "" : " -t " + table.name()) + " -I "
                    + culprit.baseChain()
                    + in.map(name -> " -i " + Names.shellWord(name)).orElse("")
                    + out.map(name -> " -o " + Names.shellWord(name)).orElse("")
                    + switch (cause.fault) {
                        case DROPS_PORT -> " -p udp --dport " + packet.port();
                        case DROPS_REPLIES -> " -m conntrack --ctstate ESTABLISHED,RELATED";
                        case DROPS_PROBES -> " -p icmpv6";
                        default -> "";
                    }
                    + " -j ACCEPT";
        }
        return "nft "
                + Names.shellWord("insert rule " + family(table) + " " + table.name() + " " + culprit.baseChain()
                        + in.map(name -> " iifname \"" + name + "\"").orElse("")
                        + out.map(name -> " oifname \"" + name + "\"").orElse("")
                        + switch (cause.fault) {
                            case DROPS_PORT -> " udp dport " + packet.port();
                            case DROPS_REPLIES -> " ct state established,related";
                            case DROPS_PROBES ->
                                packet.isArp() ? "" : " icmpv6 type { nd-neighbor-solicit, nd-neighbor-advert }";
                            default -> "";
                        }
                        + " accept");
    }

    private static String tool(FirewallTable table) {
        return (table.family() == IpAddresses.AF_INET ? "iptables" : "ip6tables")
                + (table.legacy() ? "-legacy" : "-nft");
    }

    private static String family(FirewallTable table) {
        return switch (table.family()) {
            case FirewallTable.INET -> "inet";
            case FirewallTable.ARP -> "arp";
            case IpAddresses.AF_INET -> "ip";
            default -> "ip6";
        };
    }
}
