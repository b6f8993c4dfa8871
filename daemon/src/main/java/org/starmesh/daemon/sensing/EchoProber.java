package org.starmesh.daemon.sensing;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.socket.EchoSocket;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;

/**
 * Probes peers by ICMP echo, on interfaces that have no ARP. Each source address gets its socket at its first probe.
 */
final class EchoProber implements AutoCloseable {
    private static final int REPLIES_PER_READ = 64;

    private final NetDevice device;
    private final DescriptorSet descriptors;
    private final Queue<Event> events;
    private final Map<InetAddress, EchoSocket> bySource = new HashMap<>();

    EchoProber(NetDevice device, DescriptorSet descriptors, Queue<Event> events) {
        this.device = device;
        this.descriptors = descriptors;
        this.events = events;
    }

    void probe(Peer peer, InetAddress source) throws KernelException {
        EchoSocket socket = bySource.get(source);
        if (socket == null) {
            socket = EchoSocket.open(device, source);
            descriptors.addOrClose(socket.descriptor(), socket::close);
            bySource.put(source, socket);
        }
        try {
            socket.sendRequest(IpAddresses.of(peer.address().bytes()));
        } catch (KernelException refused) {
            // A firewall, a full queue or a tunnel without a far end may refuse the probe. It then counts as
            // unanswered.
        }
    }

    /** Does nothing if the descriptor is not one of ours. */
    void read(int descriptor) throws KernelException {
        for (EchoSocket socket : bySource.values()) {
            for (int i = 0; i < REPLIES_PER_READ && socket.descriptor() == descriptor; i++) {
                InetAddress sender = socket.receive().orElse(null);
                if (sender == null) {
                    break;
                }
                events.add(new Event.ProbeAnswered(new Peer(device.name(), Address.of(sender.getAddress()))));
            }
        }
    }

    /** The next probe opens its socket again. */
    @Override
    public void close() {
        bySource.values().forEach(EchoSocket::close);
        bySource.clear();
    }
}
