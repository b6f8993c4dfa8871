package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.InterfaceStatus.State;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;

/**
 * An interface that the configuration asks for, and whether it can be used.
 *
 * @param device empty if there is no such interface
 * @param obstacle why it cannot be used; empty if the state is UP
 * @param addresses those of its addresses that are announced: its source first, and IPv6 last
 * @param ipv4 the source of its IPv4 control datagrams; a tunnel may borrow another interface's
 * @param linkLocal the source of its IPv6 control datagrams
 */
public record Candidate(
        String name,
        Optional<NetDevice> device,
        State state,
        String obstacle,
        Optional<String> bridge,
        List<Address> addresses,
        Optional<Address> ipv4,
        Optional<Address> linkLocal) {
    /** As a node without a past would find them. */
    public static List<Candidate> survey(Config config, NetState view) {
        return survey(config, view, new AddressChoice(Optional.of(Map.of()), _sources -> {}));
    }

    /**
     * Interfaces that are given by name come before those that a pattern matches. The router id is taken from the
     * first, and a named interface is less likely to go away.
     */
    public static List<Candidate> survey(Config config, NetState view, AddressChoice choice) {
        Map<String, Optional<NetDevice>> chosen = choose(config, view);
        List<NetDevice> devices =
                chosen.values().stream().flatMap(Optional::stream).toList();
        choice.update(config, view, devices);
        boolean hasPurpose = !choice.idSources().isEmpty()
                || config.routerId().isPresent()
                || !config.announced().isEmpty()
                || !config.redistribute().isEmpty();
        List<Candidate> candidates = new ArrayList<>();
        chosen.forEach((name, device) ->
                candidates.add(device.isEmpty() ? missing(name) : assess(device.get(), view, choice, hasPurpose)));
        return candidates;
    }

    /** A pattern that matches nothing is listed as a missing interface, so that the operator sees it. */
    private static Map<String, Optional<NetDevice>> choose(Config config, NetState view) {
        Map<String, Optional<NetDevice>> chosen = new LinkedHashMap<>();
        config.namedInterfaces().forEach(name -> chosen.put(name, Optional.empty()));
        for (NamePattern pattern : config.interfaces()) {
            boolean matched = false;
            for (NetDevice device : view.devices().values()) {
                boolean isOwnDevice =
                        config.mode().isOnDemand() && device.name().equals(config.tunName());
                if (pattern.matches(device.name()) && (pattern.isLiteral() || !device.isLoopback()) && !isOwnDevice) {
                    chosen.put(device.name(), Optional.of(device));
                    matched = true;
                }
            }
            if (!matched) {
                chosen.put(pattern.text(), Optional.empty());
            }
        }
        return chosen;
    }

    private static Candidate missing(String name) {
        return new Candidate(
                name,
                Optional.empty(),
                State.MISSING,
                "there is no such interface",
                Optional.empty(),
                List.of(),
                Optional.empty(),
                Optional.empty());
    }

    private static Candidate assess(NetDevice device, NetState view, AddressChoice choice, boolean hasPurpose) {
        List<Address> own = choice.addressesOf(device);
        Optional<Address> ipv4 = choice.ipv4Source(device);
        Optional<Address> linkLocal = linkLocal(device, view);
        Optional<String> bridge = bridgeOf(device, view);
        State state = State.UP;
        String obstacle = "";
        if (bridge.isPresent()) {
            state = State.BRIDGED;
            obstacle = "it is a port of " + bridge.get() + ", which takes all its frames; route on " + bridge.get()
                    + " instead, or take it out";
        } else if (!device.isRunning()) {
            state = State.DOWN;
            obstacle = device.isUp() ? "it has no carrier" : "it is down";
        } else if (ipv4.isEmpty() && (linkLocal.isEmpty() || !hasPurpose)) {
            state = State.NO_ADDRESS;
            obstacle = hasPurpose
                    ? "it has no global IPv4 address, and no IPv6 link-local address that is ready"
                    : "it has no global IPv4 address and no global IPv6 address; add one, or set --router-id to relay"
                            + " with a link-local address alone";
        }
        return new Candidate(device.name(), Optional.of(device), state, obstacle, bridge, own, ipv4, linkLocal);
    }

    /** Takes the oldest link-local address, which the kernel lists last, so that adding another disturbs no link. */
    private static Optional<Address> linkLocal(NetDevice device, NetState view) {
        Optional<Address> oldest = Optional.empty();
        for (InterfaceAddress each : view.addressesOf(device)) {
            if (Addresses.isIpv6LinkLocal(each.address()) && each.isUsable()) {
                oldest = Optional.of(Addresses.of(each.address()));
            }
        }
        return oldest;
    }

    /**
     * The bridge, bond or switch that receives this interface's frames in its place. A VRF is a master too, but leaves
     * the frames alone.
     */
    private static Optional<String> bridgeOf(NetDevice device, NetState view) {
        NetDevice master = view.devices().get(device.master().orElse(0));
        return master == null || master.kind().equals(Optional.of("vrf"))
                ? Optional.empty()
                : Optional.of(master.name());
    }

    /** The address by which neighbors know us here. */
    public Optional<Address> source() {
        return ipv4.isPresent() ? ipv4 : linkLocal;
    }

    public InterfaceStatus status() {
        return new InterfaceStatus(name, state, Optional.empty(), addresses, bridge);
    }
}
