package org.starmesh.daemon.diagnosis;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.PolicyRule;
import org.starmesh.kernel.route.RouteOracle.Query;
import org.starmesh.kernel.route.RouteScope;
import org.starmesh.kernel.sys.KernelException;

/**
 * Finds those of the daemon's routes of one family that the kernel does not use. It asks the kernel for addresses in
 * each prefix, so it is right about metrics, rules and carriers, and need not read the foreign routes.
 */
final class HiddenRouteSearch {
    /** To name what discards a packet, each foreign route is compared with each such packet. */
    private static final int MAX_DISCARDED = 32;

    private record Discarded(KernelRoute ours, Query query) {}

    private final Surroundings here;
    private final List<KernelRoute> installed;
    private final PolicyRules rules;
    private final HiddenRouteFindings findings;
    private final int table;
    private final boolean ipv4;
    private final List<Discarded> discarded = new ArrayList<>();
    private boolean tableIsReached;

    private HiddenRouteSearch(Surroundings here, List<PolicyRule> allRules, int family, Report report) {
        this.here = here;
        ipv4 = family == IpAddresses.AF_INET;
        installed = here.installed().stream()
                .filter(route -> IpAddresses.family(route.destination()) == family && !isCopy(route))
                .toList();
        rules = new PolicyRules(allRules, family);
        findings = new HiddenRouteFindings(here, rules, report);
        table = here.config().kernel().table();
    }

    static void run(Surroundings here, Report report) throws KernelException {
        List<PolicyRule> rules = here.oracle().rules();
        for (int family : List.of(IpAddresses.AF_INET, IpAddresses.AF_INET6)) {
            new HiddenRouteSearch(here, rules, family, report).search();
        }
    }

    /** A route for any source may have copies, for each half of all sources and for packets that have none yet. */
    private static boolean isCopy(KernelRoute route) {
        return route.source()
                .filter(from -> from.prefixLength() == 1 || from.address().isAnyLocalAddress())
                .isPresent();
    }

    private void search() throws KernelException {
        // The table of a VRF is chosen by the interface, and no rule names it.
        boolean inVrf = here.node().meshDevices().stream()
                .anyMatch(device -> device.master().isPresent());
        if (installed.isEmpty() || inVrf) {
            return;
        }
        List<PolicyRule> leadingHere =
                rules.all().stream().filter(rule -> rule.looksUp(table)).toList();
        if (leadingHere.isEmpty()) {
            findings.tableHasNoRule(installed);
            return;
        }
        boolean forSomeSenders = leadingHere.stream().anyMatch(PolicyRules::isSelective);
        List<Sender> senders = senders();
        for (KernelRoute ours : installed) {
            for (Sender sender : senders) {
                if (!sender.isAt(ours)) {
                    examine(ours, sender, forSomeSenders);
                }
            }
        }
        if (forSomeSenders && !tableIsReached) {
            findings.tableIsForOthers(leadingHere.get(0));
        }
        nameWhatDiscards();
        findBypassesOfDiscovery();
    }

    private record Sender(Optional<InetAddress> address, Optional<NetDevice> input) {
        boolean isAt(KernelRoute route) {
            return input.isPresent() && address.equals(Optional.of(route.destination()));
        }
    }

    /** This node, and where rules tell senders apart, a distant router behind each interface that they may single out. */
    private List<Sender> senders() {
        boolean bySource = rules.all().stream().anyMatch(rule -> rule.from().isPresent());
        Optional<InetAddress> own = here.node().candidates().stream()
                .flatMap(candidate -> candidate.addresses().stream())
                .filter(address -> bySource && address.isIpv4() == ipv4)
                .findFirst()
                .map(Addresses::inet);
        List<Sender> senders = new ArrayList<>(List.of(new Sender(own, Optional.empty())));
        boolean byInput = rules.all().stream().anyMatch(rule -> rule.inputName().isPresent());
        for (NetDevice device : here.node().meshDevices()) {
            boolean named =
                    rules.all().stream().anyMatch(rule -> rule.inputName().equals(Optional.of(device.name())));
            if (named || ((bySource || byInput) && senders.size() == 1)) {
                installed.stream()
                        .filter(route ->
                                route.nextHops().get(0).interfaceIndex() == device.index() && route.prefixLength() > 1)
                        .max(Comparator.comparingInt(KernelRoute::prefixLength))
                        .map(route -> Addresses.inet(Samples.of(Addresses.prefixOf(route))))
                        .ifPresent(address -> senders.add(new Sender(Optional.of(address), Optional.of(device))));
            }
        }
        return senders;
    }

    /** A route is hidden by a foreign one that is no narrower, or if no sample of its addresses follows any route of ours. */
    private void examine(KernelRoute ours, Sender sender, boolean forSomeSenders) throws KernelException {
        Prefix prefix = Addresses.prefixOf(ours);
        Prefix sources = prefix.source();
        Optional<InetAddress> source =
                sources == null ? sender.address : Optional.of(Addresses.inet(Samples.of(sources)));
        Map<Optional<KernelRoute>, Query> instead = new LinkedHashMap<>();
        boolean followsOurs = false;
        int samples = prefix.length() == prefix.address().bitLength() ? 1 : Samples.PER_PREFIX;
        for (int i = 0; i < samples; i++) {
            Address address = Samples.of(prefix, i);
            if (!Prefix.host(address).isRoutable()) {
                continue;
            }
            Query query = new Query(Addresses.inet(address), source, sender.input);
            Optional<KernelRoute> taken = here.oracle().routeFor(query);
            boolean isWide = taken.isPresent() && taken.get().prefixLength() <= prefix.length();
            if (taken.filter(here::isOurs).isPresent()) {
                tableIsReached = true;
                followsOurs = true;
                if (isWide) {
                    return;
                }
            } else if (isWide && !rules.singleOutPartOf(prefix, query)) {
                explain(ours, query, taken, forSomeSenders);
                return;
            } else {
                instead.putIfAbsent(taken, query);
            }
        }
        if (!followsOurs) {
            instead.forEach((taken, query) -> explain(ours, query, taken, forSomeSenders));
        }
    }

    private void explain(KernelRoute ours, Query query, Optional<KernelRoute> taken, boolean forSomeSenders) {
        List<PolicyRule> met = rules.matching(query);
        if (met.stream().noneMatch(rule -> rule.looksUp(table))) {
            if (!forSomeSenders) {
                findings.noRuleLeadsTo(ours);
            }
            return;
        }
        tableIsReached = true;
        if (taken.isPresent()) {
            KernelRoute foreign = taken.get();
            // A wider route of the same table wins only if ours has been withdrawn meanwhile.
            if (foreign.table() != table || foreign.prefixLength() >= ours.prefixLength()) {
                findings.hidden(
                        ours,
                        foreign,
                        met.stream()
                                .filter(rule -> foreign.table() != table && rule.looksUp(foreign.table()))
                                .findFirst());
            }
        } else if (discarded.size() < MAX_DISCARDED) {
            discarded.add(new Discarded(ours, query));
        }
    }

    private void nameWhatDiscards() throws KernelException {
        if (discarded.isEmpty()) {
            return;
        }
        List<KernelRoute> holes = here.netlink()
                .routes(
                        RouteScope.ALL.family(
                                IpAddresses.family(installed.get(0).destination())),
                        route -> route.discards()
                                && !here.isOurs(route)
                                && discarded.stream().anyMatch(each -> applies(route, each)));
        for (Discarded each : discarded) {
            for (PolicyRule rule : rules.matching(each.query)) {
                Optional<KernelRoute> hole = holes.stream()
                        .filter(route -> rule.looksUp(route.table()) && applies(route, each))
                        .max(Comparator.comparingInt(KernelRoute::prefixLength));
                hole.ifPresent(route ->
                        findings.hidden(each.ours, route, Optional.of(rule).filter(other -> !other.looksUp(table))));
                if (rule.discards()) {
                    findings.discardedBy(rule, each.ours);
                }
                if (hole.isPresent() || rule.discards() || rule.looksUp(table)) {
                    break;
                }
            }
        }
    }

    private boolean applies(KernelRoute route, Discarded packet) {
        KernelRoute ours = packet.ours;
        boolean beatsOurs = route.table() != table
                || route.prefixLength() > ours.prefixLength()
                || (route.prefixLength() == ours.prefixLength()
                        && Integer.compareUnsigned(route.metric(), ours.metric()) <= 0);
        return beatsOurs && Addresses.prefixOf(route).contains(Addresses.of(packet.query.destination()));
    }

    /** On demand, a host that a foreign route leads to is never sought, so there is no route of ours to look for. */
    private void findBypassesOfDiscovery() throws KernelException {
        List<Prefix> caught = installed.stream()
                .filter(route -> here.tun().isPresent()
                        && here.deviceOf(route.nextHops().get(0)).equals(here.tun())
                        && route.prefixLength() > 1)
                .map(Addresses::prefixOf)
                .toList();
        if (!caught.isEmpty()) {
            here.netlink()
                    .routes(
                            RouteScope.table(table),
                            route -> !here.isOurs(route)
                                    && HiddenRouteFindings.isHost(route)
                                    && caught.stream()
                                            .anyMatch(prefix -> prefix.contains(Addresses.of(route.destination()))))
                    .forEach(findings::neverSought);
        }
    }
}
