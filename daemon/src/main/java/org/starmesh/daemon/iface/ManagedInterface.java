package org.starmesh.daemon.iface;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.InterfaceRule;
import org.starmesh.daemon.host.Candidate;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.InterfaceStatus.State;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.socket.EthernetSpeed;
import org.starmesh.kernel.socket.UdpSocket;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/** One interface: waits for it, joins it, and moves control datagrams over it. */
public final class ManagedInterface {
    private static final int DATAGRAMS_PER_READ = 64;

    private record Attachment(NetDevice device, Address source, LinkType detected, MeshInterface meshInterface) {}

    private final String name;
    private final LinkSensors sensors;
    private final Queue<Event> events;
    private final Faults faults;
    private final InterfaceSockets sockets;
    private final Throttle log;
    private Candidate candidate;
    private @Nullable Attachment attachment;
    private String lastSaid = "";

    /** @param sharedLog limits the lines of all interfaces together */
    ManagedInterface(
            Candidate first, InterfaceSockets sockets, LinkSensors sensors, Throttle sharedLog, PartContext context) {
        this.name = first.name();
        this.sockets = sockets;
        this.sensors = sensors;
        events = context.events();
        faults = context.faults();
        candidate = first;

        log = new Throttle(20, context.clock(), sharedLog::log);
    }

    /** Returns false if something failed and should be tried again. */
    boolean update(Candidate current, InterfaceRule rule) {
        candidate = current;
        if (current.state() != State.UP) {
            await(current.obstacle());
            return true;
        }
        try {
            return join(current.device().orElseThrow(), current.source().orElseThrow(), rule);
        } catch (KernelException failure) {
            await(Failure.reason(failure));
            return false;
        }
    }

    private boolean join(NetDevice device, Address source, InterfaceRule rule) throws KernelException {
        if (attachment != null
                && (attachment.device().index() != device.index()
                        || !attachment.source().equals(source))) {
            // Neighbors know us by the old address, so every link here has to be made anew.
            leave();
        }
        Attachment before = attachment;
        List<InetAddress> sources = new ArrayList<>();
        candidate.ipv4().map(Addresses::inet).ifPresent(sources::add);
        candidate.linkLocal().map(Addresses::inet).ifPresent(sources::add);
        boolean kernelProbes = sensors.interfaceUp(device, sources);
        sockets.useSource(device, source);
        Optional<Address> linkLocal = openIpv6(device);
        LinkType detected = before != null ? before.detected() : detectType(device);
        MeshInterface joined = new MeshInterface(
                name,
                rule.type().orElse(detected),
                device.mtu(),
                kernelProbes,
                candidate.ipv4(),
                linkLocal,
                rule.tuning(),
                detected == LinkType.WIRED ? EthernetSpeed.of(device) : OptionalLong.empty());
        attachment = new Attachment(device, source, detected, joined);
        say("joined " + name + " (" + Names.of(joined.type()) + ") as " + source);
        if (before == null || !joined.equals(before.meshInterface())) {
            events.add(new Event.InterfaceUp(joined));
        }
        if (before == null || !device.mac().equals(before.device().mac())) {
            linkAddress().ifPresent(events::add);
        }
        return linkLocal.equals(candidate.linkLocal());
    }

    /** Trouble with IPv6 is no reason to give up IPv4. */
    private Optional<Address> openIpv6(NetDevice device) {
        try {
            if (candidate.linkLocal().isPresent()) {
                sockets.useSource(device, candidate.linkLocal().get());
                return candidate.linkLocal();
            }
        } catch (KernelException failure) {
            faults.socketFailed(name, failure);
        }
        sockets.closeIpv6();
        return Optional.empty();
    }

    private LinkType detectType(NetDevice device) {
        if (sensors.isWireless(device)) {
            return LinkType.WIRELESS;
        }
        return device.mac().isEmpty() ? LinkType.TUNNEL : LinkType.WIRED;
    }

    private void await(String reason) {
        leave();
        say("waiting for " + name + ": " + reason);
    }

    /** Takes the interface from the router, but leaves the sockets open so that the router can say goodbye. */
    void detach() {
        if (attachment != null) {
            events.add(new Event.InterfaceDown(name));
            attachment = null;
        }
    }

    void leave() {
        detach();
        sockets.close();
        sensors.interfaceDown(name);
    }

    private void say(String text) {
        if (!text.equals(lastSaid)) {
            lastSaid = text;
            log.log(text);
        }
    }

    /** Returns false if the descriptor is not one of this interface's sockets. */
    boolean read(int descriptor) {
        UdpSocket socket = sockets.withDescriptor(descriptor);
        if (socket == null) {
            return false;
        }
        try {
            for (int count = 0; count < DATAGRAMS_PER_READ; count++) {
                Optional<UdpSocket.Datagram> datagram = socket.receive();
                if (datagram.isEmpty()) {
                    break;
                }
                deliver(datagram.get());
            }
        } catch (KernelException failure) {
            faults.socketFailed(name, failure);
        }
        return true;
    }

    private void deliver(UdpSocket.Datagram datagram) {
        if (attachment != null && attachment.device().isLoopback()) {
            // It is named for its addresses' sake, and that we hear ourselves there is no fault.
            return;
        }
        Address source = Addresses.of(datagram.source());
        boolean plausible =
                source.isIpv4() ? Prefix.host(source).isRoutable() : Addresses.isIpv6LinkLocal(datagram.source());
        if (datagram.ttl() != Framing.ON_LINK_TTL || !plausible) {
            faults.countOffLink();
            return;
        }
        Peer from = new Peer(name, source);
        sensors.heard(from);
        events.add(new Event.Datagram(from, datagram.payload(), datagram.arrivedMicros()));
    }

    void broadcast(Address source, ByteBuffer payload) {
        try {
            sockets.broadcast(source, payload);
        } catch (KernelException failure) {
            faults.sendFailed(name, failure);
        }
    }

    void unicast(Address to, ByteBuffer payload) {
        if (attachment != null && attachment.source().equals(to)) {
            // A clone of this node, which must answer a challenge before it is believed. A socket would loop back.
            if (to.isIpv4() && attachment.meshInterface().kernelProbes()) {
                sensors.sendToClone(new Peer(name, to), payload);
            } else {
                broadcast(to, payload);
            }
            return;
        }
        try {
            sockets.unicast(to, payload);
        } catch (KernelException failure) {
            faults.sendFailed(name, failure);
        }
    }

    void train(Address to, List<ByteBuffer> payloads) {
        try {
            sockets.burst(to, payloads);
        } catch (KernelException failure) {
            faults.sendFailed(name, failure);
        }
    }

    OptionalInt index() {
        return attachment == null
                ? OptionalInt.empty()
                : OptionalInt.of(attachment.device().index());
    }

    Optional<MeshInterface> joined() {
        return Optional.ofNullable(attachment).map(Attachment::meshInterface);
    }

    /** Empty unless the interface is in use, and neighbors need its MAC address to send to it. */
    Optional<Event> linkAddress() {
        return Optional.ofNullable(attachment)
                .map(Attachment::device)
                .filter(NetDevice::usesArp)
                .flatMap(NetDevice::mac)
                .map(mac -> new Event.LinkAddress(name, mac.bits()));
    }

    InterfaceStatus status() {
        State state = candidate.state() == State.UP && attachment == null ? State.FAILED : candidate.state();
        return new InterfaceStatus(
                name, state, joined().map(MeshInterface::type), candidate.addresses(), candidate.bridge());
    }

    void close() {
        sockets.close();
    }
}
