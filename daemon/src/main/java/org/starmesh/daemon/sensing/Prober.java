package org.starmesh.daemon.sensing;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.kernel.Arp;
import org.starmesh.kernel.Errno;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.KernelException;
import org.starmesh.kernel.Link;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.PacketTap;

/** Learns the MAC addresses on one Ethernet from control frames, and asks the kernels behind them for signs of life. */
final class Prober implements AutoCloseable {
    private static final int BUFFER_BYTES = 256 * 1024;
    private static final int FRAMES_PER_READ = 256;
    private static final int SOURCE_ADDRESS = PacketTap.ETHERNET_HEADER_BYTES + TapFilters.IPV4_SOURCE;

    private final PacketTap tap;
    private final Link link;
    private final InetAddress source;
    private final Contacts contacts;
    private final Consumer<Event> events;

    Prober(Link link, InetAddress source, int controlPort, Contacts contacts, Consumer<Event> events)
            throws KernelException {
        this.tap = PacketTap.open(link, TapFilters.controlAndArp(controlPort), BUFFER_BYTES);
        this.link = link;
        this.source = source;
        this.contacts = contacts;
        this.events = events;
    }

    int descriptor() {
        return tap.descriptor();
    }

    /** Goes to everyone in the rare case that the peer's frames were lost to the tap. */
    void probe(Contacts.Contact contact) throws KernelException {
        MacAddress to = contact.mac != null ? contact.mac : MacAddress.BROADCAST;
        InetAddress address = IpAddresses.of(contact.peer.address().bytes());
        try {
            tap.sendUrgently(Arp.request(link.mac().orElseThrow(), source, to, address));
        } catch (KernelException failure) {
            // A probe that a full queue or a dead link swallows is just unanswered.
            if (failure.errno() != Errno.ENOBUFS
                    && failure.errno() != Errno.EAGAIN
                    && failure.errno() != Errno.ENETDOWN) {
                throw failure;
            }
        }
    }

    /** Returns whether a peer that is up has a new MAC address. */
    boolean read() throws KernelException {
        boolean changed = false;
        for (int i = 0; i < FRAMES_PER_READ; i++) {
            PacketTap.Frame frame = tap.receive().orElse(null);
            if (frame == null) {
                break;
            }
            changed |= frame.etherType() == Arp.ETHER_TYPE ? readReply(frame.bytes()) : readControl(frame.bytes());
        }
        return changed;
    }

    private boolean readControl(ByteBuffer frame) {
        Peer peer = new Peer(link.name(), Address.ipv4(frame.getInt(SOURCE_ADDRESS)));
        return learn(contacts.findOrAdd(peer), MacAddress.read(frame, TapFilters.SOURCE_MAC));
    }

    private boolean readReply(ByteBuffer frame) {
        Arp.Reply reply = Arp.reply(frame).orElse(null);
        Contacts.Contact contact =
                reply == null ? null : contacts.find(Address.of(reply.sender().getAddress()));
        // Another MAC address is a proxy that answers in the peer's name.
        if (reply == null || contact == null || (contact.mac != null && !contact.mac.equals(reply.senderMac()))) {
            return false;
        }
        events.accept(new Event.ProbeAnswered(contact.peer));
        return learn(contact, reply.senderMac());
    }

    private boolean learn(Contacts.Contact contact, MacAddress mac) {
        if (mac.equals(contact.mac) || !mac.isUnicast()) {
            return false;
        }
        contact.mac = mac;
        contact.seeded = false;
        return contacts.isUp(contact);
    }

    @Override
    public void close() {
        tap.close();
    }
}
