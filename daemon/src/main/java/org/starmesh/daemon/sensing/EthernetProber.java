package org.starmesh.daemon.sensing;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.daemon.base.Clock;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Arp;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.packet.NeighborDiscovery;
import org.starmesh.kernel.packet.UdpFrame;
import org.starmesh.kernel.socket.PacketTap;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/**
 * Probes peers by unicast ARP or neighbor solicitation, and learns their MAC addresses from their control frames. It
 * also reports when our own kernel tries to resolve an address.
 */
final class EthernetProber implements AutoCloseable {
    private static final int BUFFER_BYTES = 256 * 1024;
    private static final int FRAMES_PER_READ = 256;
    private static final int IP = Framing.ETHERNET_HEADER_BYTES;

    private final PacketTap tap;
    private final NetDevice device;
    private final int controlPort;
    private final PeerCache peers;
    private final Queue<Event> events;
    private final Clock clock;

    EthernetProber(NetDevice device, int controlPort, PeerCache peers, Queue<Event> events, Clock clock)
            throws KernelException {
        this.tap = PacketTap.open(device, TapFilters.controlAndResolution(controlPort), BUFFER_BYTES);
        this.device = device;
        this.controlPort = controlPort;
        this.peers = peers;
        this.events = events;
        this.clock = clock;
    }

    int descriptor() {
        return tap.descriptor();
    }

    void probe(Peer peer, MacAddress to, InetAddress source) throws KernelException {
        InetAddress address = IpAddresses.of(peer.address().bytes());
        peers.findOrAdd(peer).awaitsAnswer = true;
        MacAddress from = device.mac().orElseThrow();
        send(
                peer.address().isIpv4()
                        ? Arp.request(from, source, to, address)
                        : NeighborDiscovery.solicitation(from, source, to, address));
    }

    void sendToClone(MacAddress mac, InetAddress shared, ByteBuffer payload) throws KernelException {
        send(UdpFrame.toSameAddress(device.mac().orElseThrow(), mac, shared, controlPort, payload));
    }

    private void send(ByteBuffer frame) throws KernelException {
        try {
            tap.sendUrgently(frame);
        } catch (KernelException failure) {
            // A probe that a full queue or a dead link swallows is just unanswered.
            if (failure.errno() != Errno.ENOBUFS
                    && failure.errno() != Errno.EAGAIN
                    && failure.errno() != Errno.ENETDOWN) {
                throw failure;
            }
        }
    }

    /**
     * Returns whether a peer that is up has a new MAC address.
     *
     * @param sought is given each address that our kernel has asked the whole link for
     */
    boolean read(Consumer<Address> sought) throws KernelException {
        boolean changed = false;
        for (int i = 0; i < FRAMES_PER_READ; i++) {
            PacketTap.Frame frame = tap.receive().orElse(null);
            if (frame == null) {
                break;
            }
            if (frame.type() == PacketTap.OUTGOING) {
                soughtByKernel(frame.bytes()).ifPresent(sought);
            } else {
                changed |= read(frame.etherType(), frame.bytes());
            }
        }
        return changed;
    }

    /**
     * The address that our kernel asks for in this frame. A tap does not see the frames that it sent itself, so this is
     * none of our probes. A frame from another source MAC address comes from a device stacked on ours, and is ignored.
     */
    private Optional<Address> soughtByKernel(ByteBuffer frame) {
        return Arp.requestedAddress(frame)
                .or(() -> NeighborDiscovery.solicitedAddress(frame))
                .filter(address -> device.mac().equals(Optional.of(MacAddress.read(frame, TapFilters.SOURCE_MAC))))
                .map(address -> Address.of(address.getAddress()));
    }

    private boolean read(int etherType, ByteBuffer frame) {
        if (etherType == Arp.ETHER_TYPE) {
            Arp.Reply reply = Arp.reply(frame).orElse(null);
            return reply != null && receiveAnswer(reply.sender(), reply.senderMac());
        }
        ByteBuffer packet = frame.duplicate().position(IP);
        if (!IpHeader.isWhole(packet)) {
            return false;
        }
        if (IpHeader.upperLayer(packet)
                .filter(upper -> upper.protocol() == IpHeader.UDP)
                .isEmpty()) {
            NeighborDiscovery.Advertisement answer =
                    NeighborDiscovery.advertisement(frame).orElse(null);
            return answer != null && receiveAnswer(answer.sender(), answer.senderMac());
        }
        Peer peer = new Peer(device.name(), IpHeader.source(packet));
        PeerCache.Entry entry = peers.findOrAdd(peer);
        MacAddress mac = MacAddress.read(frame, TapFilters.SOURCE_MAC);
        entry.history.heard(mac, clock.nowMillis());
        return learn(entry, mac);
    }

    private boolean receiveAnswer(InetAddress sender, MacAddress mac) {
        PeerCache.Entry entry = peers.find(Address.of(sender.getAddress()));
        // An answer from another MAC address comes from an ARP proxy, and says nothing about the peer.
        if (entry == null || (entry.mac != null && !entry.mac.equals(mac))) {
            return false;
        }
        entry.awaitsAnswer = false;
        entry.unansweredFailures = 0;
        events.add(new Event.ProbeAnswered(entry.peer));
        return learn(entry, mac);
    }

    private boolean learn(PeerCache.Entry entry, MacAddress mac) {
        if (mac.equals(entry.mac) || !mac.isUnicast()) {
            return false;
        }
        entry.mac = mac;
        entry.seeded = false;
        return peers.isUp(entry);
    }

    @Override
    public void close() {
        tap.close();
    }
}
