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

/** Judges whether it matters that one of the daemon's routes is hidden, and words the finding. */
final class HiddenRouteFindings {
    private static final int RTN_LOCAL = 2;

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

    void noRuleLeadsTo(KernelRoute ours) {
        Prefix prefix = Addresses.prefixOf(ours);
        add(
                Samples.isDefault(prefix) ? Severity.NOTE : Severity.PROBLEM,
                rules,
                prefix,
                prefixes -> "no rule looks up table " + table + " for " + prefixes,
                () -> "run: " + rules.command() + " add lookup " + table);
    }

    void discardedBy(PolicyRule rule, KernelRoute ours) {
        Prefix prefix = Addresses.prefixOf(ours);
        add(
                Severity.PROBLEM,
                rule,
                prefix,
                prefixes -> "the route to " + prefixes + " is hidden by the rule '" + PolicyRules.describe(rule) + "'",
                () -> remedy(rule, prefix));
    }

    /** A host on a mesh link that runs no daemon needs such a route, and so may one outside the mesh. */
    void neverSought(KernelRoute foreign) {
        Prefix prefix = Addresses.prefixOf(foreign);
        List<NetDevice> exits = foreign.nextHops().stream()
                .flatMap(hop -> here.deviceOf(hop).stream())
                .filter(NetDevice::isRunning)
                .toList();
        boolean intoMesh = exits.stream().anyMatch(here::isInMesh);
        boolean peerIsGone = intoMesh && foreign.protocol() == KernelRoute.BY_KERNEL && !reachesItOnAMeshLink(foreign);
        boolean isDead = exits.isEmpty() || peerIsGone;
        if (!own.contains(prefix) && (isDead || !intoMesh)) {
            add(
                    isDead ? Severity.PROBLEM : Severity.NOTE,
                    foreign,
                    prefix,
                    prefixes -> "no route to " + prefixes + " is sought: the mesh prefix is hidden by '"
                            + here.describe(foreign) + "'" + (peerIsGone ? ", whose peer is no neighbor" : ""),
                    () -> (isDead ? "" : "if that is not meant, ") + remedy(foreign, ""));
        }
    }

    /** The rule is the one that leads to the foreign route, if that is in another table. */
    void hidden(KernelRoute ours, KernelRoute foreign, Optional<PolicyRule> rule) {
        Prefix prefix = Addresses.prefixOf(ours);
        if (foreign.type() == RTN_LOCAL && Addresses.prefixOf(foreign).equals(prefix) && !own.contains(prefix)) {
            add(
                    Severity.PROBLEM,
                    RTN_LOCAL,
                    prefix,
                    prefixes ->
                            "another router announces " + prefixes + ", which this node has as an address of its own",
                    () -> "renumber one of the two; if both are meant to have it, announce it here too");
        }
        if ((foreign.type() != KernelRoute.UNICAST && !foreign.discards()) || leadsTheSameWay(ours, foreign)) {
            return;
        }
        boolean lacksCarrier = !foreign.nextHops().isEmpty()
                && foreign.nextHops().stream()
                        .noneMatch(hop ->
                                here.deviceOf(hop).filter(NetDevice::isRunning).isPresent());
        boolean works = !lacksCarrier && !foreign.discards();
        boolean isDefault = Samples.isDefault(prefix);
        if ((own.contains(prefix) && !lacksCarrier)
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
                            "that is as it should be until babeld is stopped; if it was killed, run: ip route flush proto babel");
            return;
        }
        String yielding = foreign.prefixLength() == ours.prefixLength()
                ? ", or give it a metric above " + Integer.toUnsignedString(ours.metric())
                : "";
        boolean mayBeMeant = works && (isDefault || reachesItOnAMeshLink(foreign));
        add(
                mayBeMeant ? Severity.NOTE : Severity.PROBLEM,
                rule.isPresent() ? rule.get() : foreign,
                prefix,
                prefixes -> "the route to " + prefixes + " is hidden by "
                        + rule.map(each -> "the rule '" + PolicyRules.describe(each) + "', which leads to ")
                                .orElse("")
                        + "'" + here.describe(foreign) + "'" + (lacksCarrier ? ", which has no carrier" : ""),
                () -> (mayBeMeant ? "if that is not meant, " : "")
                        + rule.map(each -> remedy(each, prefix)).orElseGet(() -> remedy(foreign, yielding)));
    }

    /** Without a gateway, a route leads to the neighbor that has the address, or to the only one on a tunnel. */
    private boolean leadsTheSameWay(KernelRoute ours, KernelRoute foreign) {
        return !foreign.nextHops().isEmpty()
                && foreign.nextHops().stream()
                        .allMatch(hop -> ours.nextHops().stream()
                                .anyMatch(our -> our.interfaceIndex() == hop.interfaceIndex()
                                        && (hop.gateway().equals(our.gateway())
                                                || (here.linkOf(hop).isPresent()
                                                        && here.linkOf(hop).equals(here.linkOf(our)))
                                                || here.deviceOf(hop)
                                                        .filter(device -> !device.usesArp())
                                                        .isPresent()
                                                || (hop.gateway().isEmpty()
                                                        && (!isHost(ours) || reachesItOnAMeshLink(foreign))))));
    }

    /** Whether the route is that of a mesh interface's subnet, or leads straight to a neighbor that is up. */
    private boolean reachesItOnAMeshLink(KernelRoute foreign) {
        if (foreign.nextHops().size() != 1) {
            return false;
        }
        NextHop hop = foreign.nextHops().get(0);
        NetDevice device = here.deviceOf(hop).filter(here::isInMesh).orElse(null);
        if (device == null || !hop.gateway().orElse(foreign.destination()).equals(foreign.destination())) {
            return false;
        }
        Address address = Addresses.of(foreign.destination());
        List<NeighborStatus> links = here.node().linksOn(device);
        return isHost(foreign)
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
        String delete = rules.command() + " del priority " + Integer.toUnsignedString(rule.priority());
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
