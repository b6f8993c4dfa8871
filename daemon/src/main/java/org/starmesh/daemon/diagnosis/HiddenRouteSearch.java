package org.starmesh.daemon.diagnosis;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.diagnosis.HiddenRouteFindings.Target;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.PolicyRule;
import org.starmesh.kernel.route.RouteOracle.Query;
import org.starmesh.kernel.route.RouteScope;
import org.starmesh.kernel.sys.KernelException;

/**
 * Finds those of the daemon's routes of one family that the kernel does not use. It asks the kernel for addresses in
 * each prefix, so it is right about metrics, rules and carriers.
 */
final class HiddenRouteSearch {
    /** To name what discards a packet, each foreign route is compared with each such packet. */
    private static final int MAX_DISCARDED = 32;

    private static final int MAX_SENDERS = 12;
    private static final int MAX_PARTS = 256;

    private record Discarded(Target target, Query query) {}

    private final Surroundings here;
    private final List<KernelRoute> installed;
    private final PolicyRules rules;
    private final HiddenRouteFindings findings;
    private final int table;
    private final boolean ipv4;
    private final List<Discarded> discarded = new ArrayList<>();
    private final Set<KernelRoute> hiddenWhole = new HashSet<>();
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

    static void run(Surroundings here, FlowEnds ends, Report report) throws KernelException {
        List<PolicyRule> rules = here.oracle().rules();
        for (int family : List.of(IpAddresses.AF_INET, IpAddresses.AF_INET6)) {
            new HiddenRouteSearch(here, rules, family, report).search(ends);
        }
    }

    /** A route for any source may have copies, for each half of all sources and for packets that have none yet. */
    private static boolean isCopy(KernelRoute route) {
        return route.source()
                .filter(from -> from.prefixLength() == 1 || from.address().isAnyLocalAddress())
                .isPresent();
    }

    private void search(FlowEnds ends) throws KernelException {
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
        List<Sender> senders = senders(ends, leadingHere);
        for (KernelRoute ours : installed) {
            for (Sender sender : senders) {
                if (sendsBy(sender, ours)) {
                    examine(ours, sender);
                }
            }
        }
        if (leadingHere.stream().anyMatch(PolicyRules::isSelective) && !tableIsReached) {
            findings.tableIsForOthers(leadingHere.get(0));
        }
        examineParts(senders.get(0));
        nameWhatDiscards();
    }

    /**
     * @param neighbor through which a sender in the mesh reaches this node
     * @param mayBeLeftOut whether it may be meant that no rule leads its packets to our table
     */
    private record Sender(
            Optional<InetAddress> address,
            Optional<NetDevice> input,
            Optional<RouterId> neighbor,
            boolean mayBeLeftOut) {}

    /** No neighbor sends us what we would send back to it. */
    private boolean sendsBy(Sender sender, KernelRoute route) {
        return sender.neighbor.isEmpty()
                || !sender.neighbor.equals(here.linkOf(route.nextHops().get(0)).map(NeighborStatus::router));
    }

    /** This node comes first. Hosts in its LANs and in the mesh follow, as far as the rules tell them from it. */
    private List<Sender> senders(FlowEnds ends, List<PolicyRule> leadingHere) {
        boolean forSome = leadingHere.stream().anyMatch(PolicyRules::isSelective);
        boolean forMarked = leadingHere.stream().anyMatch(PolicyRule::selectsOthers);
        boolean bySource = rules.all().stream().anyMatch(rule -> rule.from().isPresent());
        Optional<InetAddress> own = here.node().candidates().stream()
                .flatMap(candidate -> candidate.addresses().stream())
                .filter(address -> bySource && address.isIpv4() == ipv4)
                .findFirst()
                .map(Addresses::inet);
        Stream<Sender> inLans = ends.announced().stream()
                .filter(lan -> lan.isIpv4() == ipv4 && !lan.isInternet())
                .map(lan -> new Sender(
                        lan.host().address().map(Addresses::inet),
                        Optional.of(lan.device()),
                        Optional.empty(),
                        forMarked));
        List<Sender> others = new ArrayList<>(inLans.toList());
        for (NetDevice device : here.node().meshDevices()) {
            for (NeighborStatus link : here.node().linksOn(device)) {
                ends.behind(link)
                        .filter(address -> address.isIpv4() == ipv4)
                        .forEach(address -> others.add(new Sender(
                                Optional.of(Addresses.inet(address)),
                                Optional.of(device),
                                Optional.of(link.router()),
                                forMarked)));
            }
        }
        Sender self = new Sender(own, Optional.empty(), Optional.empty(), forSome);
        Map<List<PolicyRule>, List<Sender>> alike = new LinkedHashMap<>();
        for (Sender other : others) {
            // No sender stands for those behind its own neighbor, so each kind needs a second one.
            List<Sender> kind =
                    alike.computeIfAbsent(rules.selecting(other.address, other.input), first -> new ArrayList<>());
            if (kind.isEmpty() || (kind.size() == 1 && !kind.get(0).neighbor.equals(other.neighbor))) {
                kind.add(other);
            }
        }
        if (!forSome) {
            alike.remove(rules.selecting(own, Optional.empty()));
        }
        return Stream.concat(Stream.of(self), alike.values().stream().flatMap(List::stream))
                .limit(MAX_SENDERS)
                .toList();
    }

    /** A route is hidden by a foreign one that is no narrower, or if no sample of its addresses follows any route of ours. */
    private void examine(KernelRoute ours, Sender sender) throws KernelException {
        Prefix prefix = Addresses.prefixOf(ours);
        Target whole = new Target(ours, prefix);
        Map<Optional<KernelRoute>, Query> instead = new LinkedHashMap<>();
        boolean followsOurs = false;
        int samples = prefix.length() == prefix.address().bitLength() ? 1 : Samples.PER_PREFIX;
        for (int i = 0; i < samples; i++) {
            Address address = Samples.of(prefix, i);
            if (!Prefix.host(address).isRoutable()) {
                continue;
            }
            Query query = query(ours, address, sender);
            Optional<KernelRoute> taken = here.oracle().routeFor(query);
            boolean isWide = taken.isPresent() && taken.get().prefixLength() <= prefix.length();
            if (taken.filter(here::isOurs).isPresent()) {
                tableIsReached = true;
                followsOurs = true;
                if (isWide) {
                    return;
                }
            } else if (isWide && !rules.singleOutPartOf(prefix, query)) {
                explain(whole, query, taken, sender);
                return;
            } else {
                instead.putIfAbsent(taken, query);
            }
        }
        if (!followsOurs) {
            for (Map.Entry<Optional<KernelRoute>, Query> each : instead.entrySet()) {
                explain(whole, each.getValue(), each.getKey(), sender);
            }
        }
    }

    private static Query query(KernelRoute ours, Address destination, Sender sender) {
        Prefix sources = Addresses.prefixOf(ours).source();
        return new Query(
                Addresses.inet(destination),
                sources == null ? sender.address : Optional.of(Addresses.inet(Samples.of(sources))),
                sender.input);
    }

    /**
     * Samples miss a small part of a prefix, so each foreign route and each rule that is narrower is tried too. On demand,
     * such a part is never sought. Parts of a default route, and this node's subnets, are left alone.
     */
    private void examineParts(Sender self) throws KernelException {
        Map<Prefix, KernelRoute> wholes = new HashMap<>();
        NavigableSet<Integer> lengths = new TreeSet<>();
        for (KernelRoute ours : installed) {
            if (!Samples.isDefault(Addresses.prefixOf(ours))) {
                wholes.put(Addresses.prefixOf(ours).destination(), ours);
                lengths.add(ours.prefixLength());
            }
        }
        Set<Target> parts = new LinkedHashSet<>();
        Consumer<Prefix> consider = part -> lengths.headSet(part.length(), true).descendingSet().stream()
                .flatMap(length ->
                        Stream.ofNullable(wholes.get(new Prefix(part.address().masked(length), length))))
                .findFirst()
                .filter(ours ->
                        ours.prefixLength() < part.length() && !hiddenWhole.contains(ours) && parts.size() < MAX_PARTS)
                .ifPresent(ours -> parts.add(new Target(ours, part)));
        rules.destinations().forEach(consider);
        for (int looked : rules.tables()) {
            here.netlink().forEachRoute(RouteScope.table(looked).family(family()), route -> {
                if (!here.isOurs(route)
                        && (route.protocol() != KernelRoute.BY_KERNEL || HiddenRouteFindings.isHost(route))) {
                    consider.accept(Addresses.prefixOf(route).destination());
                }
            });
        }
        for (Target part : parts) {
            Query query = query(part.ours(), Samples.of(part.prefix()), self);
            Optional<KernelRoute> taken = here.oracle().routeFor(query);
            if (taken.filter(here::isOurs).isEmpty()) {
                explain(part, query, taken, self);
            }
        }
    }

    private int family() {
        return ipv4 ? IpAddresses.AF_INET : IpAddresses.AF_INET6;
    }

    private void explain(Target target, Query query, Optional<KernelRoute> taken, Sender sender)
            throws KernelException {
        KernelRoute ours = target.ours();
        if (target.isWhole()) {
            hiddenWhole.add(ours);
        }
        List<PolicyRule> met = rules.matching(query);
        if (met.stream().noneMatch(rule -> rule.looksUp(table))) {
            if (!sender.mayBeLeftOut) {
                findings.noRuleLeadsTo(ours, sender.input);
            }
            return;
        }
        tableIsReached = true;
        if (taken.isPresent()) {
            KernelRoute foreign = taken.get();
            // A wider route of the same table wins only if ours has been withdrawn meanwhile.
            if (foreign.table() != table || foreign.prefixLength() >= ours.prefixLength()) {
                findings.hidden(
                        target,
                        foreign,
                        met.stream()
                                .filter(rule -> foreign.table() != table && rule.looksUp(foreign.table()))
                                .findFirst());
            }
        } else if (discarded.size() < MAX_DISCARDED) {
            discarded.add(new Discarded(target, query));
        }
    }

    private void nameWhatDiscards() throws KernelException {
        if (discarded.isEmpty()) {
            return;
        }
        List<KernelRoute> holes = here.netlink()
                .routes(
                        RouteScope.ALL.family(family()),
                        route -> (route.table() == table ? Surroundings.leadsNowhere(route) : route.discards())
                                && !here.isOurs(route)
                                && discarded.stream().anyMatch(each -> applies(route, each)));
        for (Discarded each : discarded) {
            for (PolicyRule rule : rules.matching(each.query)) {
                Optional<KernelRoute> hole = holes.stream()
                        .filter(route -> rule.looksUp(route.table()) && applies(route, each))
                        .max(Comparator.comparingInt(KernelRoute::prefixLength));
                if (hole.isPresent()) {
                    findings.hidden(each.target, hole.get(), Optional.of(rule).filter(other -> !other.looksUp(table)));
                }
                if (rule.discards()) {
                    findings.discardedBy(rule, each.target);
                }
                if (hole.isPresent() || rule.discards() || rule.looksUp(table)) {
                    break;
                }
            }
        }
    }

    private boolean applies(KernelRoute route, Discarded packet) {
        KernelRoute ours = packet.target.ours();
        boolean beatsOurs = route.table() != table
                || route.prefixLength() > ours.prefixLength()
                || (route.prefixLength() == ours.prefixLength()
                        && Integer.compareUnsigned(route.metric(), ours.metric()) <= 0);
        return beatsOurs && Addresses.prefixOf(route).contains(Addresses.of(packet.query.destination()));
    }
}
