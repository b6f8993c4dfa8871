package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.NetDevice;

/** What {@code doctor} says of this node's source addresses. */
public final class AddressFindings implements Diagnosable {
    private final Config config;
    private final NetState view;
    private final List<Candidate> candidates;
    private final AddressRanking ranking;

    public AddressFindings(Config config, NetState view, List<Candidate> candidates, Set<Prefix> exported) {
        this.config = config;
        this.view = view;
        this.candidates = candidates;
        ranking = new AddressRanking(config, view, exported::contains);
    }

    @Override
    public List<Finding> problems() {
        Set<Address> configured = new LinkedHashSet<>(config.get(DaemonSettings.SOURCE_ADDRESS));
        inUse().forEach(each -> configured.addAll(config.ruleFor(each.name()).sourceAddresses()));
        List<Finding> problems = new ArrayList<>();
        for (Address address : configured) {
            if (ranking.find(address).isEmpty()) {
                problems.add(finding(
                        "source_address " + address + " is not a usable address of this node, so another is used",
                        "correct it, or run: ip address add " + Prefix.host(address) + " dev INTERFACE"));
            } else if (!ranking.isAnnounced(address)) {
                problems.add(finding(
                        "source_address " + address + " is not announced, so the mesh cannot answer this node",
                        "put " + Prefix.host(address) + " in announce, and check that [export] allows it"));
            }
        }
        return problems;
    }

    @Override
    public List<Finding> notes() {
        List<Finding> notes = new ArrayList<>();
        for (Candidate candidate : inUse()) {
            if (candidate.ipv4().isEmpty() && hasIpv4LinkLocal(candidate)) {
                notes.add(finding(
                        candidate.name() + " has IPv4 only in 169.254.0.0/16, which is neither used nor announced",
                        "for IPv4, give it an address of the mesh"));
            }
            awaitedSource(candidate)
                    .ifPresent(address -> notes.add(finding(
                            candidate.name() + " does not yet speak from source_address " + address,
                            "restart the daemon, which resets the links on that interface")));
        }
        List<Address> all = AddressRanking.byPreference(view.addresses());
        boolean hasAddress =
                candidates.stream().anyMatch(each -> !each.addresses().isEmpty());
        if (hasAddress && ranking.configured().isEmpty() && all.stream().noneMatch(ranking::isAnswerable)) {
            notes.add(
                    finding(
                            "the mesh may not answer this node's own packets, since its settings exclude every address that it has",
                            "allow one in [filter] and [export], outside anycast and inside any mesh_prefixes, or set source_address"));
        }
        return notes;
    }

    private List<Candidate> inUse() {
        return candidates.stream()
                .filter(each -> each.device().filter(NetDevice::isRunning).isPresent())
                .toList();
    }

    private boolean hasIpv4LinkLocal(Candidate candidate) {
        return view.addressesOf(candidate.device().orElseThrow()).stream()
                .anyMatch(each -> each.address().isLinkLocalAddress() && !Addresses.isIpv6LinkLocal(each.address()));
    }

    /** An address that a reload has configured, and that the interface will speak from after the next start. */
    private Optional<Address> awaitedSource(Candidate candidate) {
        return Stream.concat(
                        ranking.configuredFor(candidate.name()).stream(),
                        ranking.configured().stream().filter(candidate.addresses()::contains))
                .filter(Address::isIpv4)
                .findFirst()
                .filter(address -> !candidate.ipv4().equals(Optional.of(address)));
    }

    private static Finding finding(String problem, String remedy) {
        return new Finding(Finding.Check.ADDRESS, problem, remedy);
    }
}
