package org.starmesh.kernel.socket;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.packet.Checksum;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;

/** Sends ICMP or ICMPv6 echo requests straight to the neighbors on one interface. Needs CAP_NET_RAW. */
public final class EchoSocket implements AutoCloseable {
    /** The identifier and sequence number of every request. Filters use this to tell our echoes from those of ping. */
    public static final int MARK = 0x6d657368;

    public static final int MARK_OFFSET = 4;
    public static final int ICMP = 1;
    public static final int ICMPV6 = 58;

    private static final int REQUEST = 8;
    private static final int REPLY = 0;
    private static final int REQUEST_V6 = 128;
    private static final int REPLY_V6 = 129;
    private static final int MESSAGE_BYTES = 8;
    private static final int IPV4_HEADER_BYTES = 20;
    private static final int IPV6_HEADER_BYTES = 40;

    /** An answer, and whether it is to a padded request. */
    public record Reply(InetAddress sender, boolean isPadded) {}

    private final Descriptor socket;
    private final InterfaceBinding binding;
    private final InetAddress source;
    private final boolean ipv4;

    private EchoSocket(Descriptor socket, NetDevice device, InetAddress source) throws KernelException {
        this.socket = socket;
        this.source = source;
        ipv4 = IpAddresses.family(source) == IpAddresses.AF_INET;
        // A raw socket is given the IPv4 header, but not the IPv6 one.
        Bpf replies = ipv4 ? new Bpf().loadShortAfterIpv4Header(0, 0) : new Bpf().loadShort(0);
        replies.ifEqual((ipv4 ? REPLY : REPLY_V6) << 8, Bpf.NEXT, "no");
        (ipv4 ? replies.loadIntAfterIpv4Header(0, MARK_OFFSET) : replies.loadInt(MARK_OFFSET))
                .ifEqual(MARK, Bpf.NEXT, "no");
        socket.attach(replies.accept(Integer.MAX_VALUE).label("no").drop());
        binding = new InterfaceBinding(socket, device, IpAddresses.family(source));
        while (MessageBuffer.ofThread().receive(socket.number()) >= 0) {
            // Discard what arrived before the socket was filtered and bound, since it answers none of our requests.
        }
    }

    public static EchoSocket open(NetDevice device, InetAddress source) throws KernelException {
        int family = IpAddresses.family(source);
        int protocol = family == IpAddresses.AF_INET ? ICMP : ICMPV6;
        return Descriptor.socket(
                "raw ICMP", family, Descriptor.SOCK_RAW, protocol, socket -> new EchoSocket(socket, device, source));
    }

    public int descriptor() {
        return socket.number();
    }

    public void sendRequest(InetAddress to) throws KernelException {
        send(to, MESSAGE_BYTES);
    }

    /** Sends a request whose IP packet has this size. */
    public void sendPaddedRequest(InetAddress to, int packetBytes) throws KernelException {
        send(to, Math.max(MESSAGE_BYTES, packetBytes - (ipv4 ? IPV4_HEADER_BYTES : IPV6_HEADER_BYTES)));
    }

    private void send(InetAddress to, int messageBytes) throws KernelException {
        ByteBuffer request = ByteBuffer.allocate(messageBytes);
        request.put(0, (byte) (ipv4 ? REQUEST : REQUEST_V6)).putInt(MARK_OFFSET, MARK);
        // The kernel fills in the checksum of ICMPv6.
        if (ipv4) {
            request.putShort(2, Checksum.of(request, 0, MESSAGE_BYTES, 0));
        }
        binding.send(source, to, 0, request);
    }

    /** The sender of the next reply, if one has arrived. */
    public Optional<InetAddress> receive() throws KernelException {
        return receiveReply().map(Reply::sender);
    }

    public Optional<Reply> receiveReply() throws KernelException {
        MessageBuffer transfer = MessageBuffer.ofThread();
        int size = transfer.receive(socket.number());
        if (size < 0 && size != -Errno.EAGAIN) {
            throw new KernelException("receive an echo", -size);
        }
        boolean isPadded = size > IPV4_HEADER_BYTES + MESSAGE_BYTES;
        return size < 0 ? Optional.empty() : Optional.of(new Reply(binding.addressIn(transfer.sender()), isPadded));
    }

    @Override
    public void close() {
        socket.close();
    }
}
