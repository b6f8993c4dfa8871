package org.starmesh.daemon.diagnosis;

import java.net.Inet4Address;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.diagnosis.Report.Severity;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.ondemand.DataPath;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.firewall.Culprit;
import org.starmesh.kernel.firewall.Firewall;
import org.starmesh.kernel.firewall.TrialPacket;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.sys.KernelException;

/** Has the firewall judge the packets that this node must carry: its control datagrams, and plain traffic that it relays. */
final class FirewallCheck {
    /** No service has it, so only rules about all traffic match. */
    private static final int PLAIN_PORT = 47_823;

    private static final int MAX_INTERFACES = 24;
    private static final int MAX_FLOWS = 256;
    private static final int MAX_ADDRESSES_PER_LINK = 3;
    private static final int MAX_LINKS_PER_INTERFACE = 4;
    private static final int MAX_NETWORKS = 16;
    private static final int MAX_LOOKUPS = 256;

    /** Where a flow begins or ends. Its address is empty if it could be any. */
    private record End(NetDevice device, Optional<Address> address) {
        End(NetDevice device) {
            this(device, Optional.empty());
        }
    }

    private final Surroundings here;
    private final Firewall firewall;
    private final FirewallFindings findings;
    private final List<NetDevice> meshDevices;

    private FirewallCheck(Surroundings here, Firewall firewall) {
        this.here = here;
        this.firewall = firewall;
        findings = new FirewallFindings();
        meshDevices = here.node().meshDevices().stream().limit(MAX_INTERFACES).toList();
    }

    static void run(Surroundings here, Report report) throws KernelException {
        Firewall firewall = Firewall.read();
        if (firewall.isEmpty()) {
            return;
        }
        FirewallCheck check = new FirewallCheck(here, firewall);
        here.node().candidates().forEach(check::examinePorts);
        if (!here.config().mode().encapsulates()) {
            check.examineRelaying(true);
            check.examineRelaying(false);
        }
        check.networks().forEach(check::examineNetwork);
        check.findings.addTo(report);
    }

    /** A link that is up may live on a connection that this node opened, so the firewall need not admit new ones. */
    private void examinePorts(Candidate candidate) {
        Optional<NetDevice> device = candidate.device();
        boolean hasNeighbor = !here.node().linksOn(device.orElseThrow()).isEmpty();
        int family = family(candidate.source().map(Address::isIpv4).orElse(true));
        int control = here.config().port();
        for (int port :
                here.config().mode().usesDataPort() ? List.of(control, DataPath.dataPort(control)) : List.of(control)) {
            for (boolean incoming : List.of(true, false)) {
                TrialPacket packet = new TrialPacket(
                        device.filter(each -> incoming),
                        device.filter(each -> !incoming),
                        family,
                        Optional.empty(),
                        Optional.empty(),
                        TrialPacket.UDP,
                        port,
                        hasNeighbor && port == control);
                firewall.judge(packet).droppedBy().ifPresent(culprit -> findings.dropsPort(culprit, packet));
            }
        }
    }

    private void examineRelaying(boolean ipv4) {
        Map<NeighborStatus, List<End>> behind = endsBehindLinks(ipv4);
        boolean relays =
                behind.keySet().stream().map(NeighborStatus::router).distinct().count() > 1;
        boolean hasFamily = !behind.isEmpty()
                || (ipv4
                        && here.node().candidates().stream()
                                .anyMatch(each -> each.ipv4().isPresent()));
        int flowsPerPair = Math.max(2, MAX_FLOWS / Math.max(1, meshDevices.size() * meshDevices.size()));
        for (NetDevice in : meshDevices) {
            for (NetDevice out : meshDevices) {
                if (relays) {
                    judgeRelayed(flows(behind, in, out).limit(flowsPerPair).toList(), ipv4);
                } else if (hasFamily && (!in.equals(out) || in.usesArp())) {
                    TrialPacket packet = packet(new End(in), new End(out), ipv4, TrialPacket.UDP);
                    dropperOfAll(packet).ifPresent(culprit -> findings.wouldDrop(culprit, packet));
                }
            }
        }
    }

    /** A few of the addresses that each link leads to. A link that leads to none yet could lead to any. */
    private Map<NeighborStatus, List<End>> endsBehindLinks(boolean ipv4) {
        List<KernelRoute> routes = here.installed().stream()
                .filter(route -> (route.destination() instanceof Inet4Address) == ipv4)
                .toList();
        Map<NextHop, List<KernelRoute>> byHop = routes.stream()
                .filter(route -> !Samples.isDefault(Addresses.prefixOf(route)))
                .collect(Collectors.groupingBy(route -> route.nextHops().get(0)));
        Map<NeighborStatus, List<End>> behind = new LinkedHashMap<>();
        for (NetDevice device : routes.isEmpty() ? List.<NetDevice>of() : meshDevices) {
            here.node().linksOn(device).stream()
                    .filter(link -> ipv4 || link.ipv6NextHop().isPresent())
                    .limit(MAX_LINKS_PER_INTERFACE)
                    .forEach(link -> {
                        Stream<Address> routed = byHop.entrySet().stream()
                                .filter(each -> here.linkOf(each.getKey()).equals(Optional.of(link)))
                                .flatMap(each -> each.getValue().stream())
                                .map(route -> Samples.of(Addresses.prefixOf(route)));
                        Stream<Address> own =
                                Stream.of(link.peer().address()).filter(address -> ipv4 && address.isIpv4());
                        List<End> ends = Stream.concat(own, routed)
                                .distinct()
                                .limit(MAX_ADDRESSES_PER_LINK)
                                .map(address -> new End(device, Optional.of(address)))
                                .toList();
                        behind.put(link, ends.isEmpty() ? List.of(new End(device)) : ends);
                    });
        }
        return behind;
    }

    private static Stream<List<End>> flows(Map<NeighborStatus, List<End>> behind, NetDevice in, NetDevice out) {
        return behind.entrySet().stream()
                .filter(from -> from.getValue().get(0).device.equals(in))
                .flatMap(from -> behind.entrySet().stream()
                        .filter(to -> to.getValue().get(0).device.equals(out)
                                && !to.getKey().router().equals(from.getKey().router()))
                        .flatMap(to -> from.getValue().stream()
                                .flatMap(source -> to.getValue().stream().map(end -> List.of(source, end)))));
    }

    /** To block one protocol or some networks may be meant. To part two neighbors, or to drop most of what is tried, is not. */
    private void judgeRelayed(List<List<End>> flows, boolean ipv4) {
        Map<TrialPacket, Culprit> dropped = new LinkedHashMap<>();
        int deadFlows = 0;
        boolean partsNeighbors = false;
        for (List<End> flow : flows) {
            boolean isDead = true;
            for (int protocol : List.of(TrialPacket.UDP, TrialPacket.TCP)) {
                TrialPacket packet = packet(flow.get(0), flow.get(1), ipv4, protocol);
                Firewall.Fate fate = firewall.judge(packet);
                fate.droppedBy().ifPresent(culprit -> dropped.put(packet, culprit));
                isDead &= fate.droppedBy().isPresent();
                fate.sourceTranslatedBy().ifPresent(culprit -> findings.translates(Severity.PROBLEM, culprit, packet));
            }
            if (isDead) {
                deadFlows++;
                partsNeighbors |= flow.stream().allMatch(this::isNeighbor);
            }
        }
        boolean all = deadFlows == flows.size();
        Severity severity = partsNeighbors || 2 * deadFlows > flows.size() ? Severity.PROBLEM : Severity.NOTE;
        dropped.forEach((packet, culprit) -> {
            if (all) {
                findings.drops(severity, culprit, packet);
            } else {
                findings.dropsSome(severity, culprit, packet);
            }
        });
    }

    private boolean isNeighbor(End end) {
        return end.address
                .flatMap(address -> here.node().linkTo(end.device, address))
                .isPresent();
    }

    /** A network that this node announces, and the interface outside the mesh that leads to it. */
    private record Network(NetDevice device, boolean ipv4, boolean isUplink) {}

    private Map<Network, Address> networks() throws KernelException {
        Map<Network, Address> networks = new LinkedHashMap<>();
        BiConsumer<Prefix, NetDevice> add = (prefix, device) -> {
            if (!here.isInMesh(device) && !device.isLoopback() && networks.size() < MAX_NETWORKS) {
                networks.putIfAbsent(
                        new Network(device, prefix.address().isIpv4(), Samples.isDefault(prefix)), Samples.of(prefix));
            }
        };
        here.node()
                .redistributed()
                .forEach(match -> match.device().ifPresent(device -> add.accept(match.prefix(), device)));
        for (Prefix prefix :
                here.config().announced().keySet().stream().limit(MAX_LOOKUPS).toList()) {
            here.routeTo(prefix)
                    .filter(route -> route.type() == KernelRoute.UNICAST)
                    .ifPresent(route -> route.nextHops()
                            .forEach(hop -> here.deviceOf(hop).ifPresent(device -> add.accept(prefix, device))));
        }
        return networks;
    }

    /** An uplink must let the mesh out. A LAN works as long as one side may open connections to the other. */
    private void examineNetwork(Network network, Address address) {
        End host = new End(network.device, Optional.of(address));
        boolean isOpen = false;
        for (NetDevice device :
                here.config().mode().encapsulates() ? here.tun().stream().toList() : meshDevices) {
            TrialPacket inward = packet(new End(device), host, network.ipv4, TrialPacket.UDP);
            TrialPacket outward = packet(host, new End(device), network.ipv4, TrialPacket.UDP);
            Optional<Culprit> closed = dropperOfAll(inward);
            Optional<Culprit> confined = network.isUplink ? Optional.empty() : dropperOfAll(outward);
            Severity severity =
                    network.isUplink || (closed.isPresent() && confined.isPresent()) ? Severity.PROBLEM : Severity.NOTE;
            closed.ifPresent(culprit -> findings.drops(severity, culprit, inward));
            confined.ifPresent(culprit -> findings.drops(severity, culprit, outward));
            if (closed.isEmpty()) {
                examineReply(inward);
            }
            if (!network.isUplink && confined.isEmpty()) {
                examineReply(outward);
            }
            if (!network.isUplink) {
                isOpen |= confined.isEmpty();
                firewall.judge(outward)
                        .sourceTranslatedBy()
                        .ifPresent(culprit -> findings.translates(Severity.NOTE, culprit, outward));
            }
        }
        if (isOpen && here.tun().isPresent()) {
            // The packet that starts a discovery leaves by the TUN device.
            TrialPacket first = packet(host, new End(here.tun().get()), network.ipv4, TrialPacket.UDP);
            dropperOfAll(first).ifPresent(culprit -> findings.drops(Severity.PROBLEM, culprit, first));
        }
    }

    private void examineReply(TrialPacket request) {
        dropperOfAll(request.reply()).ifPresent(culprit -> findings.dropsReplies(culprit, request.reply()));
    }

    /** What drops the UDP packet, if TCP is dropped as well. */
    private Optional<Culprit> dropperOfAll(TrialPacket udp) {
        return firewall.judge(udp.withProtocol(TrialPacket.TCP))
                .droppedBy()
                .flatMap(culprit -> firewall.judge(udp).droppedBy());
    }

    private static TrialPacket packet(End from, End to, boolean ipv4, int protocol) {
        return new TrialPacket(
                Optional.of(from.device),
                Optional.of(to.device),
                family(ipv4),
                from.address.map(Addresses::inet),
                to.address.map(Addresses::inet),
                protocol,
                PLAIN_PORT,
                false);
    }

    private static int family(boolean ipv4) {
        return ipv4 ? IpAddresses.AF_INET : IpAddresses.AF_INET6;
    }
}
