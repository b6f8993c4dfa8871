package org.starmesh.daemon;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.InterfaceStatus.State;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.kernel.InterfaceAddress;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.KernelEvent;
import org.starmesh.kernel.KernelException;
import org.starmesh.kernel.Link;
import org.starmesh.kernel.UdpSocket;

/** One named interface: waits for it, joins it, and moves control datagrams over it. */
final class Port {
    private static final int DATAGRAMS_PER_READ = 64;

    private record Attachment(Link link, InetAddress source, UdpSocket socket, MeshInterface meshInterface) {}

    private final String name;
    private final Node.Kernel kernel;
    private final LinkSensors sensors;
    private final Consumer<Event> router;
    private final Faults faults;
    private final Throttle log;
    private @Nullable Link link;
    private List<Address> addresses = List.of();
    private @Nullable Attachment attachment;
    private State state = State.MISSING;
    private String lastSaid = "";

    Port(String name, Node.Kernel kernel, LinkSensors sensors, Consumer<Event> router, Faults faults, Log log) {
        this.name = name;
        this.kernel = kernel;
        this.sensors = sensors;
        this.router = router;
        this.faults = faults;
        this.log = new Throttle(20, log::info);
    }

    boolean isConcernedBy(KernelEvent event) {
        if (event instanceof KernelEvent.LinkChanged changed) {
            // Radios repeat an unchanged link with every scan.
            return (changed.link().name().equals(name)
                            || hasIndex(changed.link().index()))
                    && (changed.removed() || !changed.link().equals(link));
        }
        if (event instanceof KernelEvent.AddressChanged changed) {
            return hasIndex(changed.address().interfaceIndex());
        }
        return event instanceof KernelEvent.Overflow;
    }

    /** Returns false if joining failed and should be tried again. */
    boolean update(@Nullable Link current, List<InterfaceAddress> allAddresses, long nowMillis) {
        if (link != null && (current == null || current.index() != link.index())) {
            leave();
            kernel.sysctls().forget(name);
        }
        link = current;
        addresses = routable(allAddresses);
        if (current == null) {
            await(State.MISSING, "there is no such interface", nowMillis);
        } else if (!current.isRunning()) {
            await(State.DOWN, current.isUp() ? "it has no carrier" : "it is down", nowMillis);
        } else if (addresses.isEmpty()) {
            await(State.NO_ADDRESS, "it has no global IPv4 address", nowMillis);
        } else {
            try {
                join(current, IpAddresses.of(addresses.get(0).bytes()), nowMillis);
            } catch (KernelException failure) {
                sensors.interfaceDown(name);
                await(State.FAILED, Failure.reason(failure), nowMillis);
            }
        }
        return state != State.FAILED;
    }

    private List<Address> routable(List<InterfaceAddress> all) {
        List<Address> own = new ArrayList<>();
        for (InterfaceAddress each : all) {
            Address address = Address.of(each.address().getAddress());
            if (hasIndex(each.interfaceIndex())
                    && address.isIpv4()
                    && each.isGlobal()
                    && Prefix.host(address).isRoutable()
                    && !own.contains(address)) {
                own.add(address);
            }
        }
        return List.copyOf(own);
    }

    private void join(Link current, InetAddress source, long nowMillis) throws KernelException {
        // Each time, since network managers apply their own settings to an interface that has just appeared.
        kernel.sysctls().prepare(name);
        Attachment before = attachment;
        if (before != null && before.link().equals(current) && before.source().equals(source)) {
            return;
        }
        if (before != null && !before.source().equals(source)) {
            // Neighbors know us by the old address, so every link here has to be made anew.
            leave();
            before = null;
        }

        boolean kernelProbes = sensors.interfaceUp(current, source);
        MeshInterface joined = new MeshInterface(
                name,
                typeOf(current),
                current.mtu(),
                kernelProbes,
                Optional.of(Address.of(source.getAddress())),
                Optional.empty(),
                LinkTuning.DEFAULT);
        attachment = new Attachment(current, source, before == null ? openSocket(current) : before.socket(), joined);
        state = State.UP;
        say("joined " + name + " (" + Names.of(joined.type()) + ") as " + source.getHostAddress(), nowMillis);
        if (before == null || !joined.equals(before.meshInterface())) {
            router.accept(new Event.InterfaceUp(joined));
        }
    }

    private UdpSocket openSocket(Link current) throws KernelException {
        UdpSocket socket = UdpSocket.open(current, Config.DEFAULT_PORT);
        try {
            kernel.inputs().add(socket.descriptor());
            return socket;
        } catch (KernelException failure) {
            socket.close();
            throw failure;
        }
    }

    private LinkType typeOf(Link current) {
        if (sensors.isWireless(current)) {
            return LinkType.WIRELESS;
        }
        return current.mac().isEmpty() ? LinkType.TUNNEL : LinkType.WIRED;
    }

    private void await(State waiting, String reason, long nowMillis) {
        leave();
        state = waiting;
        say("waiting for " + name + ": " + reason, nowMillis);
    }

    private void leave() {
        if (attachment != null) {
            close();
            sensors.interfaceDown(name);
            router.accept(new Event.InterfaceDown(name));
        }
    }

    private void say(String text, long nowMillis) {
        if (!text.equals(lastSaid)) {
            lastSaid = text;
            log.say(text, nowMillis);
        }
    }

    void readIfOwn(int descriptor, long nowMillis) {
        if (attachment == null || attachment.socket().descriptor() != descriptor) {
            return;
        }
        UdpSocket socket = attachment.socket();
        try {
            for (int count = 0; count < DATAGRAMS_PER_READ; count++) {
                Optional<UdpSocket.Datagram> datagram = socket.receive();
                if (datagram.isEmpty()) {
                    return;
                }
                deliver(datagram.get(), nowMillis);
            }
        } catch (KernelException failure) {
            faults.socket(name, failure, nowMillis);
        }
    }

    private void deliver(UdpSocket.Datagram datagram, long nowMillis) {
        Address source = Address.of(datagram.source().getAddress());
        if (datagram.ttl() != UdpSocket.ON_LINK_TTL || !Prefix.host(source).isRoutable()) {
            faults.offLink();
            return;
        }
        Peer from = new Peer(name, source);
        sensors.heard(from, nowMillis);
        router.accept(new Event.Datagram(from, datagram.payload()));
    }

    void send(@Nullable Address to, ByteBuffer payload, long nowMillis) {
        if (attachment == null) {
            return;
        }
        try {
            if (to == null) {
                attachment.socket().broadcast(attachment.source(), payload);
            } else {
                attachment.socket().unicast(attachment.source(), IpAddresses.of(to.bytes()), payload);
            }
        } catch (KernelException failure) {
            faults.send(name, failure, nowMillis);
        }
    }

    OptionalInt index() {
        return attachment == null
                ? OptionalInt.empty()
                : OptionalInt.of(attachment.link().index());
    }

    Optional<MeshInterface> joined() {
        return Optional.ofNullable(attachment).map(Attachment::meshInterface);
    }

    InterfaceStatus status() {
        return new InterfaceStatus(name, state, joined().map(MeshInterface::type), addresses);
    }

    private boolean hasIndex(int index) {
        return link != null && link.index() == index;
    }

    void close() {
        if (attachment != null) {
            attachment.socket().close();
            attachment = null;
        }
    }
}
