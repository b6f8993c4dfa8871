package org.starmesh.daemon.diagnosis;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.RouteProtocols;
import org.starmesh.daemon.diagnosis.Report.Severity;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.PolicyRule;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Names;

/** Judges whether it matters that one of the daemon's routes is hidden, and words the finding. */
final class HiddenRouteFindings {
    private static final int RTN_LOCAL = 2;

    /** One of the daemon's routes, and the part of it that is hidden. */
    record Target(KernelRoute ours, Prefix prefix) {
        boolean isWhole() {
            return prefix.length() == ours.prefixLength();
        }
    }

    private final Surroundings here;
    private final PolicyRules rules;
    private final Report report;
    private final String table;

    /** What this node announces or redistributes. Its own way to such a prefix is meant to win. */
    private final Set<Prefix> own;

    /** For each family, as whether it is IPv4, of which this node has an uplink to offer. */
    private final Set<Boolean> uplinks;

    HiddenRouteFindings(Surroundings here, PolicyRules rules, Report report) {
        this.here = here;
        this.rules = rules;
        this.report = report;
        table = Surroundings.tableName(here.config().kernel().table());
        own = new HashSet<>(here.node().announced());
        here.node().redistributed().forEach(match -> own.add(match.prefix()));
        uplinks = own.stream()
                .filter(Samples::isDefault)
                .map(prefix -> prefix.address().isIpv4())
                .collect(Collectors.toSet());
    }

    void tableHasNoRule(List<KernelRoute> installed) {
        for (KernelRoute ours : installed) {
            add(
                    Severity.PROBLEM,
                    rules,
                    Addresses.prefixOf(ours),
                    prefixes -> "no rule looks up table " + table + ", so the routes to " + prefixes + " are not used",
                    () -> "run: " + rules.command() + " add lookup " + table);
        }
    }

    void tableIsForOthers(PolicyRule rule) {
        report.add(
                Severity.NOTE,
                new Finding(
                        Check.HIDDEN_ROUTE,
                        "only some packets use table " + table + ", by the rule '" + PolicyRules.describe(rule)
                                + "'; those of this node and of its neighbors do not",
                        "if that is not meant, run: " + rules.command() + " add lookup " + table));
    }

    /** The input is that of packets which this node forwards. */
    void noRuleLeadsTo(KernelRoute ours, Optional<NetDevice> input) {
        Prefix prefix = Addresses.prefixOf(ours);
        Optional<String> name = input.map(NetDevice::name);
        add(
                Samples.isDefault(prefix) ? Severity.NOTE : Severity.PROBLEM,
                List.of(rules, name),
                prefix,
                prefixes -> "no rule looks up table " + table + " for "
                        + name.map(each -> "packets from " + each + " to ").orElse("") + prefixes,
                () -> "run: " + rules.command() + " add"
                        + name.map(each -> " iif " + Names.shellWord(each)).orElse("") + " lookup " + table);
    }

    void discardedBy(PolicyRule rule, Target target) {
        boolean mayBeMeant = !target.isWhole() && !isSought(target);
        add(
                mayBeMeant ? Severity.NOTE : Severity.PROBLEM,
                rule,
                target.prefix,
                prefixes -> subject(target, prefixes) + " is hidden by the rule '" + PolicyRules.describe(rule) + "'",
                () -> (mayBeMeant ? "if that is not meant, " : "") + remedy(rule, target.prefix));
    }

    /** Whether our route leads to the TUN device, where a packet starts a discovery. */
    private boolean isSought(Target target) {
        return here.tun().isPresent()
                && here.deviceOf(target.ours.nextHops().get(0)).equals(here.tun());
    }

    private String subject(Target target, String prefixes) {
        return (isSought(target)
                        ? "the search for "
                        : target.isWhole() ? "the route to " : "part of a learned prefix, ")
                + prefixes
                + (isSought(target) || target.isWhole() ? "" : ",");
    }

    /** The rule is the one that leads to the foreign route, if that is in another table. */
    void hidden(Target target, KernelRoute foreign, Optional<PolicyRule> rule) throws KernelException {
        KernelRoute ours = target.ours;
        Prefix prefix = target.prefix;
        if (foreign.type() == RTN_LOCAL
                && target.isWhole()
                && Addresses.prefixOf(foreign).equals(prefix)
                && !own.contains(prefix)) {
            add(
                    Severity.PROBLEM,
                    RTN_LOCAL,
                    prefix,
                    prefixes ->
                            "another router announces " + prefixes + ", which this node has as an address of its own",
                    () -> "renumber one of the two; if both are meant to have it, announce it here too");
        }
        if ((foreign.type() != KernelRoute.UNICAST && !Surroundings.leadsNowhere(foreign))
                || leadsTheSameWay(target, foreign)) {
            return;
        }
        Optional<String> defect = defectOf(foreign, prefix);
        boolean works = defect.isEmpty() && !Surroundings.leadsNowhere(foreign);
        boolean isDefault = Samples.isDefault(prefix);
        boolean isOwn = own.contains(prefix)
                || (!target.isWhole()
                        && own.stream().anyMatch(each -> !Samples.isDefault(each) && Addresses.covers(each, prefix)));
        // A host on a mesh link that runs no daemon needs a direct route.
        boolean isBystander =
                isSought(target) && isHost(foreign) && directMeshLink(foreign).isPresent();
        if ((isOwn && !lacksCarrier(foreign))
                || (works && isBystander)
                || (works && isDefault && uplinks.contains(prefix.address().isIpv4()))) {
            return;
        }
        if (works && foreign.protocol() == RouteProtocols.BABEL) {
            add(
                    Severity.NOTE,
                    RouteProtocols.BABEL,
                    prefix,
                    prefixes -> "traffic to " + prefixes + " follows babeld's routes, which lead another way",
                    () ->
                            "that is as it should be until babeld is stopped; if it was killed, run: ip route flush proto babel; ip -6 route flush proto babel");
            return;
        }
        String yielding = foreign.prefixLength() == ours.prefixLength()
                ? ", or give it a metric above " + Integer.toUnsignedString(ours.metric())
                : "";
        boolean mayBeMeant = target.isWhole()
                ? works && (isDefault || reachesItDirectly(prefix, foreign))
                : works
                        || (Surroundings.leadsNowhere(foreign) && !isSought(target))
                        || (isBystander && foreign.protocol() != KernelRoute.BY_KERNEL);
        add(
                mayBeMeant ? Severity.NOTE : Severity.PROBLEM,
                rule.isPresent() ? rule.get() : foreign,
                prefix,
                prefixes -> subject(target, prefixes) + " is hidden by "
                        + rule.map(each -> "the rule '" + PolicyRules.describe(each) + "', which leads to ")
                                .orElse("")
                        + "'" + here.describe(foreign) + "'"
                        + defect.map(each -> ", " + each).orElse(""),
                () -> (mayBeMeant ? "if that is not meant, " : "")
                        + rule.map(each -> remedy(each, prefix)).orElseGet(() -> remedy(foreign, yielding)));
    }

    private boolean lacksCarrier(KernelRoute route) {
        return !route.nextHops().isEmpty()
                && route.nextHops().stream()
                        .noneMatch(hop ->
                                here.deviceOf(hop).filter(NetDevice::isRunning).isPresent());
    }

    /** Why the foreign route cannot deliver, as far as this node knows. */
    private Optional<String> defectOf(KernelRoute foreign, Prefix prefix) throws KernelException {
        if (lacksCarrier(foreign)) {
            return Optional.of("which has no carrier");
        }
        if (foreign.protocol() == KernelRoute.BY_KERNEL
                && isHost(foreign)
                && directMeshLink(foreign).isPresent()
                && !reachesItDirectly(prefix, foreign)) {
            return Optional.of("whose peer is no neighbor");
        }
        if (Samples.isDefault(Addresses.prefixOf(foreign))
                && directMeshLink(foreign).filter(NetDevice::usesArp).isPresent()) {
            return Optional.of("which has no gateway");
        }
        return here.nextHopIsSilent(foreign) ? Optional.of("whose next hop does not answer") : Optional.empty();
    }

    private boolean leadsTheSameWay(Target target, KernelRoute foreign) {
        return !foreign.nextHops().isEmpty()
                && foreign.nextHops().stream()
                        .allMatch(hop -> target.ours.nextHops().stream()
                                .anyMatch(our -> our.interfaceIndex() == hop.interfaceIndex()
                                        && (isSameNeighbor(our, hop)
                                                || (hop.gateway().isEmpty()
                                                        && reachesItDirectly(target.prefix, foreign)))));
    }

    /** On a tunnel the gateway makes no difference. */
    private boolean isSameNeighbor(NextHop our, NextHop hop) {
        return hop.gateway().equals(our.gateway())
                || (here.linkOf(hop).isPresent() && here.linkOf(hop).equals(here.linkOf(our)))
                || here.deviceOf(hop).filter(device -> !device.usesArp()).isPresent();
    }

    /** The mesh interface on which the route expects its destination itself. */
    private Optional<NetDevice> directMeshLink(KernelRoute route) {
        return route.nextHops().size() == 1
                        && route.nextHops()
                                .get(0)
                                .gateway()
                                .orElse(route.destination())
                                .equals(route.destination())
                ? here.deviceOf(route.nextHops().get(0)).filter(here::isInMesh)
                : Optional.empty();
    }

    /** Whether the prefix is the subnet of the foreign route's mesh interface, or a neighbor that is up there. */
    private boolean reachesItDirectly(Prefix prefix, KernelRoute foreign) {
        NetDevice device = directMeshLink(foreign).orElse(null);
        if (device == null) {
            return false;
        }
        Address address = prefix.address();
        List<NeighborStatus> links = here.node().linksOn(device);
        return prefix.length() == address.bitLength()
                ? links.stream()
                        .anyMatch(link -> link.peer().address().equals(address)
                                || Address.ipv4(link.router().bits()).equals(address)
                                || (!device.usesArp() && link.peer().address().isIpv4() != address.isIpv4()))
                : foreign.protocol() == KernelRoute.BY_KERNEL && (device.usesArp() || !links.isEmpty());
    }

    static boolean isHost(KernelRoute route) {
        return route.prefixLength() == 8 * route.destination().getAddress().length;
    }

    private String remedy(KernelRoute foreign, String alternative) {
        String delete = "run: ip route del " + here.describe(foreign);
        if (foreign.protocol() == KernelRoute.BY_KERNEL) {
            return isHost(foreign)
                    ? "give the interface its address without 'peer', since the daemon routes to the far end itself; for now, "
                            + delete
                    : "renumber one of the two networks, or deny the prefix under [filter]; if they are one network, announce it here too";
        }
        return "remove it where it is configured" + alternative + "; for now, " + delete;
    }

    private String remedy(PolicyRule rule, Prefix prefix) {
        String delete = rules.command() + " del priority " + Integer.toUnsignedString(rule.priority()) + " "
                + PolicyRules.action(rule);
        boolean comesFirst = Integer.compareUnsigned(rule.priority(), 1) <= 0;
        return "run: "
                + (comesFirst
                        ? delete
                        : rules.command() + " add priority " + Integer.toUnsignedString(rule.priority() - 1)
                                + " lookup " + table + (Samples.isDefault(prefix) ? "" : " suppress_prefixlength 1"));
    }

    private void add(
            Severity severity, Object cause, Prefix prefix, UnaryOperator<String> text, Supplier<String> remedy) {
        report.add(
                severity,
                Check.HIDDEN_ROUTE,
                cause,
                prefix,
                prefixes -> new Finding(Check.HIDDEN_ROUTE, text.apply(prefixes), remedy.get()));
    }
}
