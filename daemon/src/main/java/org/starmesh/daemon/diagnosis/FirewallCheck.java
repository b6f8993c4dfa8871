package org.starmesh.daemon.diagnosis;

import java.net.Inet4Address;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.diagnosis.FirewallFindings.Fault;
import org.starmesh.daemon.diagnosis.FlowEnds.End;
import org.starmesh.daemon.diagnosis.FlowEnds.Network;
import org.starmesh.daemon.diagnosis.Report.Severity;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.ondemand.DataPath;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.firewall.Firewall;
import org.starmesh.kernel.firewall.TrialPacket;
import org.starmesh.kernel.sys.KernelException;

/** Has the firewall judge the packets that this node must carry: its control datagrams, and plain traffic that it relays. */
final class FirewallCheck {
    /** No service has it, so only rules about all traffic match. */
    private static final int PLAIN_PORT = 47_823;

    private static final int MAX_INTERFACES = 24;
    private static final int MAX_FLOWS = 256;
    private static final int MAX_ADDRESSES_PER_LINK = 3;
    private static final int MAX_LINKS_PER_INTERFACE = 4;
    private static final int MAX_SENDERS_PER_LINK = 16;
    private static final int MAX_DEFAULT_ROUTES_PER_LINK = 4;

    private final Surroundings here;
    private final FlowEnds ends;
    private final Firewall firewall;
    private final FirewallFindings findings;
    private final List<NetDevice> meshDevices;

    private FirewallCheck(Surroundings here, FlowEnds ends, Firewall firewall) {
        this.ends = ends;
        this.here = here;
        this.firewall = firewall;
        findings = new FirewallFindings(firewall);
        meshDevices = here.node().meshDevices().stream().limit(MAX_INTERFACES).toList();
    }

    static void run(Surroundings here, FlowEnds ends, Report report) throws KernelException {
        Firewall firewall = Firewall.read();
        if (firewall.isEmpty()) {
            return;
        }
        FirewallCheck check = new FirewallCheck(here, ends, firewall);
        here.node().candidates().forEach(check::examinePorts);
        here.node().candidates().forEach(check::examineProbes);
        here.tun().ifPresent(check::examineOwnTraffic);
        if (!here.config().mode().encapsulates()) {
            check.examineRelaying(true);
            check.examineRelaying(false);
            check.meshDevices.forEach(check::examineWayToGateways);
        }
        for (Network network : ends.announced()) {
            if (network.isInternet()) {
                check.entrances().forEach(device -> check.examineWayOut(device, check.linksBy(device), network));
            } else {
                check.examineLan(network);
            }
        }
        check.findings.addTo(report);
    }

    /** A link that is up may live on a connection that this node opened, so the firewall need not admit new ones. */
    private void examinePorts(Candidate candidate) {
        NetDevice device = candidate.device().orElseThrow();
        boolean hasNeighbor = !here.node().linksOn(device).isEmpty();
        boolean ipv4 = candidate.source().map(Address::isIpv4).orElse(true);
        int control = here.config().port();
        for (int port :
                here.config().mode().usesDataPort() ? List.of(control, DataPath.dataPort(control)) : List.of(control)) {
            for (boolean incoming : List.of(true, false)) {
                TrialPacket packet = ownPacket(device, incoming, ipv4, port, hasNeighbor && port == control);
                findings.ifDropped(Severity.PROBLEM, Fault.DROPS_PORT, packet);
            }
        }
    }

    /** On a tunnel the neighbor's daemon is asked too, so a firewall may drop the echoes. */
    private void examineProbes(Candidate candidate) {
        NetDevice device = candidate.device().orElseThrow();
        if (!device.usesArp()) {
            return;
        }
        if (candidate.ipv4().isPresent()) {
            findings.ifDropped(Severity.PROBLEM, Fault.DROPS_PROBES, TrialPacket.arpOn(device, true));
            findings.ifDropped(Severity.PROBLEM, Fault.DROPS_PROBES, TrialPacket.arpOn(device, false));
        }
        if (candidate.ipv4().isEmpty()
                || here.node().linksOn(device).stream()
                        .anyMatch(link -> !link.peer().address().isIpv4())) {
            findings.ifDropped(Severity.PROBLEM, Fault.DROPS_PROBES, TrialPacket.solicitationOn(device));
        }
    }

    /** What this node may send or receive by a mesh interface must pass the TUN device too. */
    private void examineOwnTraffic(NetDevice tun) {
        for (boolean incoming : here.config().mode().encapsulates() ? List.of(true, false) : List.of(false)) {
            for (boolean ipv4 : List.of(true, false)) {
                boolean hasFamily = here.node().candidates().stream()
                        .flatMap(each -> each.addresses().stream())
                        .anyMatch(address -> address.isIpv4() == ipv4);
                if (hasFamily
                        && meshDevices.stream()
                                .anyMatch(device ->
                                        !dropsBothProtocols(ownPacket(device, incoming, ipv4, PLAIN_PORT, false)))) {
                    reportIfClosed(
                            Severity.PROBLEM, Fault.DROPS_OWN, ownPacket(tun, incoming, ipv4, PLAIN_PORT, false));
                }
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
                    reportIfClosed(Severity.NOTE, Fault.WOULD_DROP, packet);
                }
            }
            if (relays) {
                // A relay learns most routes from the searches that it passes on.
                examineWayToDiscovery(Severity.NOTE, new End(in), ipv4);
            }
        }
    }

    /** A few of the addresses that each link leads to. A link that leads to none yet could lead to any. */
    private Map<NeighborStatus, List<End>> endsBehindLinks(boolean ipv4) {
        boolean hasRoutes =
                here.installed().stream().anyMatch(route -> (route.destination() instanceof Inet4Address) == ipv4);
        Map<NeighborStatus, List<End>> behind = new LinkedHashMap<>();
        for (NetDevice device : hasRoutes ? meshDevices : List.<NetDevice>of()) {
            here.node().linksOn(device).stream()
                    .filter(link -> ipv4 || link.ipv6NextHop().isPresent())
                    .limit(MAX_LINKS_PER_INTERFACE)
                    .forEach(link -> {
                        List<End> known = ends.behind(link)
                                .filter(address -> address.isIpv4() == ipv4)
                                .limit(MAX_ADDRESSES_PER_LINK)
                                .map(address -> new End(device, address))
                                .toList();
                        behind.put(link, known.isEmpty() ? List.of(new End(device)) : known);
                    });
        }
        return behind;
    }

    private static Stream<List<End>> flows(Map<NeighborStatus, List<End>> behind, NetDevice in, NetDevice out) {
        return behind.entrySet().stream()
                .filter(from -> from.getValue().get(0).device().equals(in))
                .flatMap(from -> behind.entrySet().stream()
                        .filter(to -> to.getValue().get(0).device().equals(out)
                                && !to.getKey().router().equals(from.getKey().router()))
                        .flatMap(to -> from.getValue().stream()
                                .flatMap(source -> to.getValue().stream().map(end -> List.of(source, end)))));
    }

    /** To block some networks may be meant. To part two neighbors, or to drop most of what is tried, is not. */
    private void judgeRelayed(List<List<End>> flows, boolean ipv4) {
        List<TrialPacket> dropped = new ArrayList<>();
        boolean partsNeighbors = false;
        for (List<End> flow : flows) {
            for (int protocol : List.of(TrialPacket.UDP, TrialPacket.TCP)) {
                TrialPacket packet = packet(flow.get(0), flow.get(1), ipv4, protocol);
                Firewall.Fate fate = firewall.judge(packet);
                if (fate.droppedBy().isPresent()) {
                    dropped.add(packet);
                    partsNeighbors |= flow.stream().allMatch(this::isNeighbor);
                }
                fate.sourceTranslatedBy().ifPresent(culprit -> findings.translates(Severity.PROBLEM, culprit, packet));
            }
        }
        if (dropped.isEmpty() && !flows.isEmpty()) {
            judgeDoubtful(flows, ipv4);
        }
        int tried = 2 * flows.size();
        Severity severity = partsNeighbors || 2 * dropped.size() > tried ? Severity.PROBLEM : Severity.NOTE;
        Fault fault = dropped.size() == tried ? Fault.DROPS : Fault.DROPS_SOME;
        dropped.forEach(packet -> findings.ifDropped(severity, fault, packet));
    }

    /** A rule that cannot be judged must not make a firewall that drops all the rest look harmless. */
    private void judgeDoubtful(List<List<End>> flows, boolean ipv4) {
        List<TrialPacket> packets = flows.stream()
                .flatMap(flow -> Stream.of(TrialPacket.UDP, TrialPacket.TCP)
                        .map(protocol -> packet(flow.get(0), flow.get(1), ipv4, protocol)))
                .toList();
        if (packets.stream()
                .allMatch(packet -> packet.source().isPresent()
                        && packet.destination().isPresent()
                        && firewall.likelyDropper(packet).isPresent())) {
            firewall.likelyDropper(packets.get(0)).ifPresent(culprit -> findings.mayDrop(culprit, packets.get(0)));
        }
    }

    private boolean isNeighbor(End end) {
        return end.address()
                .flatMap(address -> here.node().linkTo(end.device(), address))
                .isPresent();
    }

    /** The interfaces by which data from the mesh arrives. */
    private List<NetDevice> entrances() {
        return here.config().mode().encapsulates() ? here.tun().stream().toList() : meshDevices;
    }

    private List<NeighborStatus> linksBy(NetDevice entrance) {
        return here.config().mode().encapsulates()
                ? here.node().links()
                : here.node().linksOn(entrance);
    }

    /** A relay must carry the other neighbors' Internet traffic to the one that leads to a gateway. */
    private void examineWayToGateways(NetDevice out) {
        for (NeighborStatus exit : here.node().linksOn(out)) {
            for (Prefix prefix : ends.routedTo(exit)
                    .filter(Samples::isDefault)
                    .limit(MAX_DEFAULT_ROUTES_PER_LINK)
                    .toList()) {
                Network internet = new Network(prefix, out);
                for (NetDevice in : meshDevices) {
                    List<NeighborStatus> others = here.node().linksOn(in).stream()
                            .filter(link -> !link.router().equals(exit.router()))
                            .toList();
                    if (!hostsBehind(in, others, internet).isEmpty()) {
                        examineWayOut(in, others, internet);
                    }
                }
            }
        }
    }

    private void examineWayOut(NetDevice in, List<NeighborStatus> links, Network internet) {
        TrialPacket any = packet(new End(in), internet.host(), internet.isIpv4(), TrialPacket.UDP);
        List<TrialPacket> known = hostsBehind(in, links, internet).stream()
                .map(sender -> packet(sender, internet.host(), internet.isIpv4(), TrialPacket.UDP))
                .toList();
        // Toward a neighbor, the way back is judged as traffic between neighbors.
        if (!isClosed(Severity.PROBLEM, any, known) || !here.isInMesh(internet.device())) {
            examineReply(any);
        }
    }

    /** A LAN works as long as one side may open connections to the other. */
    private void examineLan(Network lan) {
        boolean isOpen = false;
        for (NetDevice device : entrances()) {
            List<End> hosts = hostsBehind(device, linksBy(device), lan);
            TrialPacket inward = packet(new End(device), lan.host(), lan.isIpv4(), TrialPacket.UDP);
            TrialPacket outward = packet(lan.host(), new End(device), lan.isIpv4(), TrialPacket.UDP);
            List<TrialPacket> knownInward = hosts.stream()
                    .map(host -> packet(host, lan.host(), lan.isIpv4(), TrialPacket.UDP))
                    .toList();
            List<TrialPacket> knownOutward = hosts.stream()
                    .map(host -> packet(lan.host(), host, lan.isIpv4(), TrialPacket.UDP))
                    .toList();
            Severity severity =
                    dropsAll(inward, knownInward) && dropsAll(outward, knownOutward) ? Severity.PROBLEM : Severity.NOTE;
            if (!isClosed(severity, inward, knownInward)) {
                examineReply(inward);
            }
            if (!isClosed(severity, outward, knownOutward)) {
                examineReply(outward);
                isOpen = true;
            }
            firewall.judge(outward)
                    .sourceTranslatedBy()
                    .ifPresent(culprit -> findings.translates(Severity.NOTE, culprit, outward));
        }
        if (isOpen) {
            examineWayToDiscovery(Severity.PROBLEM, lan.host(), lan.isIpv4());
        }
    }

    private List<End> hostsBehind(NetDevice device, List<NeighborStatus> links, Network network) {
        return links.stream()
                .flatMap(link -> ends.behind(link).filter(network::serves).limit(MAX_SENDERS_PER_LINK))
                .limit(MAX_FLOWS)
                .map(address -> new End(device, address))
                .toList();
    }

    /** Whether the packet is dropped whatever its address in the mesh, or at least with each that is known. */
    private boolean dropsAll(TrialPacket any, List<TrialPacket> known) {
        return dropsBothProtocols(any)
                || (!known.isEmpty() && known.stream().allMatch(each -> dropsBothProtocols(each)));
    }

    /** The same, and it adds the finding. */
    private boolean isClosed(Severity severity, TrialPacket any, List<TrialPacket> known) {
        boolean isClosed = dropsAll(any, known);
        if (isClosed) {
            TrialPacket example = dropsBothProtocols(any) ? any : known.get(0);
            findings.ifDropped(severity, Fault.DROPS, example);
        }
        return isClosed;
    }

    /** The packet that starts a discovery leaves by the TUN device. */
    private void examineWayToDiscovery(Severity severity, End sender, boolean ipv4) {
        here.tun().ifPresent(tun -> {
            TrialPacket first = packet(sender, new End(tun), ipv4, TrialPacket.UDP);
            reportIfClosed(severity, Fault.DROPS, first);
        });
    }

    private void examineReply(TrialPacket request) {
        reportIfClosed(Severity.PROBLEM, Fault.DROPS_REPLIES, request.reply());
    }

    private void reportIfClosed(Severity severity, Fault fault, TrialPacket udp) {
        if (dropsBothProtocols(udp)) {
            findings.ifDropped(severity, fault, udp);
        }
    }

    private boolean dropsBothProtocols(TrialPacket udp) {
        return Stream.of(udp, udp.withProtocol(TrialPacket.TCP))
                .allMatch(packet -> firewall.judge(packet).droppedBy().isPresent());
    }

    private static TrialPacket packet(End from, End to, boolean ipv4, int protocol) {
        return new TrialPacket(
                Optional.of(from.device()),
                Optional.of(to.device()),
                family(ipv4),
                from.address().map(Addresses::inet),
                to.address().map(Addresses::inet),
                protocol,
                PLAIN_PORT,
                false);
    }

    private static TrialPacket ownPacket(
            NetDevice device, boolean incoming, boolean ipv4, int port, boolean mayBeReply) {
        Optional<NetDevice> link = Optional.of(device);
        return new TrialPacket(
                link.filter(each -> incoming),
                link.filter(each -> !incoming),
                family(ipv4),
                Optional.empty(),
                Optional.empty(),
                TrialPacket.UDP,
                port,
                mayBeReply);
    }

    private static int family(boolean ipv4) {
        return ipv4 ? IpAddresses.AF_INET : IpAddresses.AF_INET6;
    }
}
