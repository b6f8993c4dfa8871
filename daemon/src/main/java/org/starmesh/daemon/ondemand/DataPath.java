package org.starmesh.daemon.ondemand;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.daemon.status.DataPathStatus;
import org.starmesh.daemon.status.MeshPrefixes;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.socket.FrameSocket;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.LogLevels.Topic;

/**
 * Brings the router the data packets that it has to see, and carries out what it decides for them. One thread makes all
 * calls. A part that fails costs packets and a warning, never an exception.
 */
public final class DataPath implements AutoCloseable {
    private static final int MIN_IPV4_MTU = 68;
    private static final int MIN_IPV6_MTU = 1280;
    private static final int USUAL_MTU = 1500;
    private static final int MAX_MTU = 16_384;
    /** An IPv6 and a UDP header. The larger IP header is assumed, since a later hop may have no IPv4. */
    private static final int OUTER_HEADER_BYTES = 48;

    /** A mesh interface in use, and its source addresses: at most one of each family. */
    public record Attachment(NetDevice device, List<Address> sources) {}

    private final String deviceName;
    private final Mode mode;
    private final Function<Peer, Optional<MacAddress>> macOf;
    private final Queue<Event> events;
    private final Throttle warnings;
    private final DescriptorSet descriptors = DescriptorSet.open();
    private final ReceiveBuffer buffer = new ReceiveBuffer();
    private final DropCounters drops = new DropCounters(this::warn);
    private final CatchAllDevice tun;
    private final DataSockets sockets;
    private final RouteWatch watch;
    private final IcmpErrors icmpErrors;
    private @Nullable FrameSocket frames;
    private Map<String, NetDevice> devices = Map.of();
    private MeshPrefixes prefixes = MeshPrefixes.NONE;
    private SourceAddresses sources = SourceAddresses.NONE;
    private int mtu;
    private Optional<String> fault = Optional.empty();

    /** Changes nothing in the kernel before the first {@link #update}. */
    public DataPath(
            int controlPort,
            String deviceName,
            Mode mode,
            Function<Peer, Optional<MacAddress>> macOf,
            PartContext context)
            throws KernelException {
        this.deviceName = deviceName;
        this.mode = mode;
        this.macOf = macOf;
        events = context.events();
        warnings = context.warningLog(Topic.KERNEL, 5);
        tun = new CatchAllDevice(deviceName, descriptors);
        sockets = new DataSockets(dataPort(controlPort), descriptors, drops);
        watch = new RouteWatch(controlPort, descriptors, events, this::warn);
        icmpErrors = new IcmpErrors(other -> sources.nearest(Prefix.host(other)), context.clock());
    }

    public static int dataPort(int controlPort) {
        return controlPort + 1;
    }

    /** Readable while {@link #read} has work. The number never changes. */
    public int descriptor() {
        return descriptors.descriptor();
    }

    /**
     * Opens what is missing, and makes the TUN device again if another program removed it. Returns false if something
     * failed and should be tried again.
     */
    public boolean update(List<Attachment> attachments, MeshPrefixes current, SourceAddresses own) {
        prefixes = current;
        sources = own;
        devices = new HashMap<>();
        attachments.forEach(each -> devices.put(each.device().name(), each.device()));
        watch.use(attachments.stream().map(each -> each.device().index()).toList(), prefixes.caught());
        boolean first = mtu == 0;
        mtu = fittingMtu();
        try {
            if (tun.createIfMissing(mtu) && !first) {
                warnings.log("made " + deviceName + " again, which another program had removed");
            }
            sockets.use(mode.usesDataPort() ? attachments : List.of());
            fault = Optional.empty();
        } catch (KernelException failure) {
            if (!fault.equals(Optional.ofNullable(failure.getMessage()))) {
                warn(failure);
            }
            fault = Optional.ofNullable(failure.getMessage());
        }
        return fault.isEmpty();
    }

    private int fittingMtu() {
        int smallest = devices.values().stream().mapToInt(NetDevice::mtu).min().orElse(USUAL_MTU);
        boolean encapsulates = mode.encapsulates();
        int room = smallest - (encapsulates ? OUTER_HEADER_BYTES + Action.Encapsulate.HEADER_BYTES : 0);
        return Math.max(encapsulates || prefixes.hasIpv6() ? MIN_IPV6_MTU : MIN_IPV4_MTU, Math.min(room, MAX_MTU));
    }

    /** Empty while there is no device. */
    public OptionalInt deviceIndex() {
        return tun.index();
    }

    /**
     * Reads a bounded amount. The events point into a buffer that the next call overwrites, so the router must be
     * polled in between.
     */
    public void read() {
        buffer.clear();
        try {
            for (int descriptor : descriptors.ready()) {
                buffer.nextSource();
                tun.read(descriptor, buffer, events);
                sockets.read(descriptor, buffer, events);
                watch.read(descriptor);
            }
        } catch (KernelException failure) {
            warn(failure);
        }
    }

    public void encapsulate(Peer to, ByteBuffer header, ByteBuffer packet) {
        sockets.send(to, header, packet);
    }

    /** Tells the packet's sender that there is no route. */
    public void reject(ByteBuffer packet) {
        icmpErrors.answer(packet.slice()).ifPresent(this::deliver);
    }

    /** Asks for an {@link Event.RouteUsed} when the route next carries a packet. */
    public void watch(Prefix prefix) {
        watch.watch(prefix);
    }

    /** Call it for unwatched routes too: their packets must not count for a wider route that is watched. */
    public void routeSet(Prefix prefix) {
        watch.routeSet(prefix);
    }

    public void routeRemoved(Prefix prefix) {
        watch.routeRemoved(prefix);
    }

    /** Call it after the last action of a poll. Datagrams and filter changes wait for it, to save system calls. */
    public void flush() {
        sockets.flush();
        watch.flush();
    }

    /** Hands the packet to the kernel as if it had arrived on the TUN device. */
    public void deliver(ByteBuffer packet) {
        try {
            if (!tun.write(packet)) {
                drops.unsent(1);
            }
        } catch (KernelException failure) {
            drops.unsent(1, failure);
        }
    }

    /**
     * Sends the packet straight to its next hop. It bypasses the routing table, so it cannot return to the TUN device
     * even if its route is not installed yet.
     */
    public void release(ByteBuffer packet, Peer nextHop) {
        NetDevice device = devices.get(nextHop.interfaceName());
        Optional<MacAddress> mac = device != null && device.usesArp() ? macOf.apply(nextHop) : Optional.empty();
        if (device == null || (device.usesArp() && mac.isEmpty())) {
            drops.unsent(1);
            return;
        }
        try {
            if (frames == null) {
                frames = FrameSocket.open();
            }
            frames.send(device, mac, packet);
        } catch (KernelException failure) {
            drops.unsent(1, failure);
        }
    }

    private void warn(KernelException failure) {
        warnings.log(String.valueOf(failure.getMessage()));
    }

    public DataPathStatus status() {
        return new DataPathStatus(
                Optional.of(deviceName), mtu, prefixes, fault, drops.offLinkTotal(), drops.unsentTotal());
    }

    @Override
    public void close() {
        tun.close();
        sockets.close();
        watch.close();
        if (frames != null) {
            frames.close();
        }
        descriptors.close();
    }
}
