package org.starmesh.daemon.ondemand;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.socket.BulkSocket;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;

/** The sockets for encapsulated data: one for each source address of each interface. */
final class DataSockets implements AutoCloseable {
    private record Endpoint(String interfaceName, int interfaceIndex, Address source) {}

    private record Bound(Endpoint endpoint, InetAddress source, BulkSocket socket) {}

    private final int port;
    private final DescriptorSet descriptors;
    private final DropCounters drops;
    private final List<Bound> sockets = new ArrayList<>();

    /** Datagrams for one peer that wait to be sent together. Only the last may be shorter than the first. */
    private final ByteBuffer batch = ByteBuffer.allocate(1 << 16);

    private @Nullable Peer batchTo;
    private int datagramBytes;
    private int datagrams;

    DataSockets(int port, DescriptorSet descriptors, DropCounters drops) {
        this.port = port;
        this.descriptors = descriptors;
        this.drops = drops;
    }

    /** Opens all that it can, and then throws if one was refused. */
    void use(Collection<DataPath.Attachment> attachments) throws KernelException {
        Map<Endpoint, NetDevice> wanted = new HashMap<>();
        for (DataPath.Attachment each : attachments) {
            NetDevice device = each.device();
            each.sources().forEach(source -> wanted.put(new Endpoint(device.name(), device.index(), source), device));
        }
        for (Iterator<Bound> open = sockets.iterator(); open.hasNext(); ) {
            Bound bound = open.next();
            if (wanted.remove(bound.endpoint()) == null) {
                bound.socket().close();
                open.remove();
            }
        }
        KernelException refusal = null;
        for (Map.Entry<Endpoint, NetDevice> missing : wanted.entrySet()) {
            try {
                open(missing.getKey(), missing.getValue());
            } catch (KernelException failure) {
                refusal = failure;
            }
        }
        if (refusal != null) {
            throw refusal;
        }
    }

    private void open(Endpoint endpoint, NetDevice device) throws KernelException {
        BulkSocket socket = BulkSocket.open(device, endpoint.source().isIpv4(), port);
        descriptors.addOrClose(socket.descriptor(), socket::close);
        sockets.add(new Bound(endpoint, IpAddresses.of(endpoint.source().bytes()), socket));
    }

    /** Does nothing if the descriptor is not one of ours. */
    void read(int descriptor, ReceiveBuffer buffer, Queue<Event> events) throws KernelException {
        for (Bound bound : sockets) {
            while (bound.socket().descriptor() == descriptor && buffer.takeRead()) {
                if (!readBatch(bound, buffer.memory(), events)) {
                    return;
                }
            }
        }
    }

    private boolean readBatch(Bound bound, ByteBuffer memory, Queue<Event> events) throws KernelException {
        int start = memory.position();
        BulkSocket.Batch arrived = bound.socket().receive(memory).orElse(null);
        if (arrived == null) {
            return false;
        }
        Peer from = new Peer(
                bound.endpoint().interfaceName(), Address.of(arrived.source().getAddress()));
        int end = memory.position();
        for (int at = start; at < end; at += arrived.datagramBytes()) {
            if (arrived.ttl() == Framing.ON_LINK_TTL) {
                events.add(new Event.Encapsulated(from, memory.slice(at, Math.min(arrived.datagramBytes(), end - at))));
            } else {
                drops.offLink();
            }
        }
        return true;
    }

    /** The datagram leaves by the next {@link #flush} at the latest. The buffers are copied. */
    void send(Peer to, ByteBuffer header, ByteBuffer packet) {
        int size = header.remaining() + packet.remaining();
        if (size > BulkSocket.MAX_BATCH_BYTES) {
            drops.unsent(1);
            return;
        }
        if (!to.equals(batchTo) || size > datagramBytes || batch.position() + size > BulkSocket.MAX_BATCH_BYTES) {
            flush();
            batchTo = to;
            datagramBytes = size;
        }
        append(header);
        append(packet);
        if (++datagrams == BulkSocket.MAX_BATCH_DATAGRAMS || size < datagramBytes) {
            flush();
        }
    }

    private void append(ByteBuffer part) {
        batch.put(batch.position(), part, part.position(), part.remaining())
                .position(batch.position() + part.remaining());
    }

    void flush() {
        Peer to = batchTo;
        if (to == null) {
            return;
        }
        Bound bound = socketToward(to);
        try {
            if (bound == null) {
                drops.unsent(datagrams);
            } else {
                bound.socket().send(bound.source(), IpAddresses.of(to.address().bytes()), batch.flip(), datagramBytes);
            }
        } catch (KernelException failure) {
            drops.unsent(datagrams, failure);
        }
        batch.clear();
        batchTo = null;
        datagrams = 0;
    }

    private @Nullable Bound socketToward(Peer peer) {
        for (Bound bound : sockets) {
            if (bound.endpoint().interfaceName().equals(peer.interfaceName())
                    && bound.endpoint().source().isIpv4() == peer.address().isIpv4()) {
                return bound;
            }
        }
        return null;
    }

    @Override
    public void close() {
        sockets.forEach(bound -> bound.socket().close());
        sockets.clear();
    }
}
