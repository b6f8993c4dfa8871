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
import org.starmesh.core.Cost;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.InterfaceRule;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.InterfaceStatus.State;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.socket.EthernetSpeed;
import org.starmesh.kernel.socket.UdpSocket;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.tunnel.WireGuardDevice;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/** One interface: waits for it, joins it, and moves control datagrams over it. */
public final class ManagedInterface {
    private static final int DATAGRAMS_PER_READ = 64;

    /** The wait doubles, because some causes never go away, such as a missing privilege. */
    private static final long MIN_SENSOR_RETRY_MILLIS = 1000;

    private static final long MAX_SENSOR_RETRY_MILLIS = 60_000;

    private record Attachment(NetDevice device, Address source, LinkType detected, MeshInterface meshInterface) {}

    private final String name;
    private final LinkSensors sensors;
    private final Queue<Event> events;
    private final Clock clock;
    private final Faults faults;
    private final InterfaceSockets sockets;
    private final SendFailures sendFailures;
    private final Throttle log;
    private Candidate candidate;
    private InterfaceRule rule;
    private boolean awaitsWireGuard;
    private boolean isLastResort;
    private Optional<WireGuardDevice> wireGuard = Optional.empty();
    private long sensorRetryAtMillis = Router.NEVER;
    private long sensorRetryMillis = MIN_SENSOR_RETRY_MILLIS;
    private @Nullable Attachment attachment;
    private String lastSaid = "";

    /** @param sharedLog limits the lines of all interfaces together */
    ManagedInterface(
            Candidate first,
            InterfaceRule rule,
            InterfaceSockets sockets,
            LinkSensors sensors,
            Throttle sharedLog,
            PartContext context) {
        this.name = first.name();
        this.sockets = sockets;
        this.sensors = sensors;
        events = context.events();
        faults = context.faults();
        sendFailures = new SendFailures(name, faults);
        candidate = first;
        this.rule = rule;
        clock = context.clock();
        log = new Throttle(20, clock, sharedLog::log);
    }

    /** Joins or leaves the interface, as the candidate's state asks. Returns false if a socket failed to open. */
    boolean update(Candidate current, InterfaceRule currentRule) {
        candidate = current;
        rule = currentRule;
        if (current.state() != State.UP) {
            await(current.obstacle());
            return true;
        }
        try {
            return join(current.device().orElseThrow(), current.source().orElseThrow());
        } catch (KernelException failure) {
            await(Failure.reason(failure));
            return false;
        }
    }

    /** Takes in the settings of a WireGuard interface, which decide whether it carries IPv6. */
    void useWireGuard(Optional<WireGuardDevice> current, boolean isUnread) {
        awaitsWireGuard = isUnread && candidate.linkLocal().isEmpty();
        // A reading that fails must not take IPv6 away.
        wireGuard = current.isPresent() || isUnread ? current : wireGuard;
        if (attachment != null
                && candidate.linkLocal().isEmpty()
                && !standIn(attachment.device())
                        .equals(attachment.meshInterface().linkLocal())) {
            update(candidate, rule);
        }
    }

    private Optional<Address> standIn(NetDevice device) {
        return candidate
                .ipv4()
                .flatMap(ipv4 -> wireGuard.flatMap(settings -> StandInAddress.of(device, ipv4, settings)));
    }

    private boolean join(NetDevice device, Address source) throws KernelException {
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
        LinkSensors.Coverage coverage = sensors.interfaceUp(device, sources);
        sockets.useSource(device, source);
        Optional<Address> linkLocal = openIpv6(device);
        LinkType detected = before != null && !coverage.wireless() ? before.detected() : detectType(device, coverage);
        MeshInterface joined = new MeshInterface(
                name,
                rule.type().orElse(detected),
                device.mtu(),
                coverage.kernelProbes(),
                candidate.ipv4(),
                linkLocal.or(() -> standIn(device)),
                isLastResort ? dearest(rule.tuning()) : rule.tuning(),
                detected == LinkType.WIRED ? EthernetSpeed.of(device) : OptionalLong.empty(),
                rule.peers());
        attachment = new Attachment(device, source, detected, joined);
        say("joined " + name + " (" + Names.of(joined.type()) + ") as " + source);
        if (before == null || !joined.equals(before.meshInterface())) {
            events.add(new Event.InterfaceUp(joined));
        }
        if (before == null || !device.mac().equals(before.device().mac())) {
            linkAddress().ifPresent(events::add);
        }
        planSensorRetry(coverage.complete());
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

    void setLastResort(boolean wanted) {
        if (isLastResort != wanted) {
            isLastResort = wanted;
            update(candidate, rule);
        }
    }

    private static LinkTuning dearest(LinkTuning tuning) {
        return new LinkTuning(
                Optional.of(Cost.LINK_LIMIT),
                tuning.slowestHelloMillis(),
                tuning.probeGapMillis(),
                tuning.bitsPerSecond(),
                LinkTuning.MOST_COST_FACTOR,
                tuning.measuresSpeed());
    }

    private void planSensorRetry(boolean complete) {
        if (complete && sensorRetryAtMillis != Router.NEVER) {
            log.log("link sensing on " + name + " now works in full");
        }
        sensorRetryAtMillis = complete ? Router.NEVER : clock.nowMillis() + sensorRetryMillis;
        sensorRetryMillis =
                complete ? MIN_SENSOR_RETRY_MILLIS : Math.min(2 * sensorRetryMillis, MAX_SENSOR_RETRY_MILLIS);
    }

    long nextWakeMillis() {
        return sensorRetryAtMillis;
    }

    /** Joining again opens the missing sensors, and tells the router what they add. */
    void runDue() {
        if (clock.nowMillis() >= sensorRetryAtMillis) {
            update(candidate, rule);
        }
    }

    private static LinkType detectType(NetDevice device, LinkSensors.Coverage coverage) {
        if (coverage.wireless()) {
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
            sensorRetryAtMillis = Router.NEVER;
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
            // A loopback interface is configured only to have its addresses announced. Our own hellos come back on it,
            // and must not be taken for a clone's.
            return;
        }
        if (awaitsWireGuard) {
            // An answer now would deny IPv6, and cost a restarting node its IPv6 traffic. The peer will ask again.
            return;
        }
        if (Event.Routed.isOne(datagram.payload())) {
            events.add(new Event.Routed(datagram.payload()));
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
            sendFailures.succeeded(source);
        } catch (KernelException failure) {
            joined().ifPresent(on -> sendFailures.broadcastFailed(source, on, failure));
        }
    }

    void unicast(Address to, ByteBuffer payload) {
        if (attachment != null && attachment.source().equals(to)) {
            // The peer has our own address, so it is a clone of this node, and the router wants to challenge it. A
            // socket would deliver the datagram back to us.
            if (to.isIpv4() && attachment.meshInterface().kernelProbes()) {
                sensors.sendToClone(new Peer(name, to), payload);
            } else {
                broadcast(to, payload);
            }
            return;
        }
        try {
            sockets.unicast(to, payload);
            sendFailures.succeeded(to);
        } catch (KernelException failure) {
            joined().ifPresent(on -> sendFailures.unicastFailed(to, on, failure));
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
