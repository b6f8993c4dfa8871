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

/** The sockets for encapsulated data: one for each interface and each address that it speaks from. */
final class DataSockets implements AutoCloseable {
    private record Endpoint(String interfaceName, int interfaceIndex, Address source) {}

    private record Port(Endpoint endpoint, InetAddress source, BulkSocket socket) {}

    private final int portNumber;
    private final DescriptorSet descriptors;
    private final Losses losses;
    private final List<Port> ports = new ArrayList<>();

    /** Datagrams for one peer that wait to be sent together. Only the last may be shorter than the first. */
    private final ByteBuffer train = ByteBuffer.allocate(1 << 16);

    private @Nullable Peer trainTo;
    private int datagramBytes;
    private int datagrams;

    DataSockets(int portNumber, DescriptorSet descriptors, Losses losses) {
        this.portNumber = portNumber;
        this.descriptors = descriptors;
        this.losses = losses;
    }

    /** Opens all that it can, and then throws if one was refused. */
    void use(Collection<DataPath.Attachment> attachments) throws KernelException {
        Map<Endpoint, NetDevice> wanted = new HashMap<>();
        for (DataPath.Attachment each : attachments) {
            NetDevice link = each.link();
            each.sources().forEach(source -> wanted.put(new Endpoint(link.name(), link.index(), source), link));
        }
        for (Iterator<Port> open = ports.iterator(); open.hasNext(); ) {
            Port port = open.next();
            if (wanted.remove(port.endpoint()) == null) {
                port.socket().close();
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

    private void open(Endpoint endpoint, NetDevice link) throws KernelException {
        BulkSocket socket = BulkSocket.open(link, endpoint.source().isIpv4(), portNumber);
        try {
            descriptors.add(socket.descriptor());
        } catch (KernelException failure) {
            socket.close();
            throw failure;
        }
        ports.add(new Port(endpoint, IpAddresses.of(endpoint.source().bytes()), socket));
    }

    /** Does nothing if the descriptor is not one of ours. */
    void read(int descriptor, Inbox inbox, Queue<Event> events) throws KernelException {
        for (Port port : ports) {
            while (port.socket().descriptor() == descriptor && inbox.admitsRead()) {
                if (!readTrain(port, inbox.memory(), events)) {
                    return;
                }
            }
        }
    }

    private boolean readTrain(Port port, ByteBuffer memory, Queue<Event> events) throws KernelException {
        int start = memory.position();
        BulkSocket.Batch arrived = port.socket().receive(memory).orElse(null);
        if (arrived == null) {
            return false;
        }
        Peer from = new Peer(
                port.endpoint().interfaceName(), Address.of(arrived.source().getAddress()));
        int end = memory.position();
        for (int at = start; at < end; at += arrived.datagramBytes()) {
            if (arrived.ttl() == Framing.ON_LINK_TTL) {
                events.add(new Event.Encapsulated(from, memory.slice(at, Math.min(arrived.datagramBytes(), end - at))));
            } else {
                losses.offLink();
            }
        }
        return true;
    }

    /** It leaves by the next {@link #flush} at the latest. The buffers are not kept. */
    void send(Peer to, ByteBuffer header, ByteBuffer packet) {
        int size = header.remaining() + packet.remaining();
        if (size > BulkSocket.MAX_BATCH_BYTES) {
            losses.unsent(1);
            return;
        }
        if (!to.equals(trainTo) || size > datagramBytes || train.position() + size > BulkSocket.MAX_BATCH_BYTES) {
            flush();
            trainTo = to;
            datagramBytes = size;
        }
        append(header);
        append(packet);
        if (++datagrams == BulkSocket.MAX_BATCH_DATAGRAMS || size < datagramBytes) {
            flush();
        }
    }

    private void append(ByteBuffer part) {
        train.put(train.position(), part, part.position(), part.remaining())
                .position(train.position() + part.remaining());
    }

    void flush() {
        Peer to = trainTo;
        if (to == null) {
            return;
        }
        Port port = portToward(to);
        try {
            if (port == null) {
                losses.unsent(datagrams);
            } else {
                port.socket().send(port.source(), IpAddresses.of(to.address().bytes()), train.flip(), datagramBytes);
            }
        } catch (KernelException failure) {
            losses.unsent(datagrams, failure);
        }
        train.clear();
        trainTo = null;
        datagrams = 0;
    }

    private @Nullable Port portToward(Peer peer) {
        for (Port port : ports) {
            if (port.endpoint().interfaceName().equals(peer.interfaceName())
                    && port.endpoint().source().isIpv4() == peer.address().isIpv4()) {
                return port;
            }
        }
        return null;
    }

    @Override
    public void close() {
        ports.forEach(port -> port.socket().close());
        ports.clear();
    }
}
