package org.starmesh.daemon.iface;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.socket.UdpSocket;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;

/** The control sockets of one interface: one for each IP family in which it has a source address. */
final class InterfaceSockets implements AutoCloseable {
    /** ff02::6d65:7368, which spells "mesh". */
    private static final InetAddress ALL_ROUTERS =
            IpAddresses.of(new byte[] {-1, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 'm', 'e', 's', 'h'});

    private record Endpoint(UdpSocket socket, InetAddress source) {}

    private final int port;
    private final DescriptorSet inputs;
    private @Nullable Endpoint ipv4;
    private @Nullable Endpoint ipv6;

    InterfaceSockets(int port, DescriptorSet inputs) {
        this.port = port;
        this.inputs = inputs;
    }

    /** Sends from this address from now on. Opens the socket of its IP family, unless that is open already. */
    void useSource(NetDevice device, Address source) throws KernelException {
        Endpoint before = source.isIpv4() ? ipv4 : ipv6;
        Endpoint after = new Endpoint(before != null ? before.socket() : open(device, source), Addresses.inet(source));
        if (source.isIpv4()) {
            ipv4 = after;
        } else {
            ipv6 = after;
        }
    }

    private UdpSocket open(NetDevice device, Address source) throws KernelException {
        UdpSocket socket = source.isIpv4() ? UdpSocket.open(device, port) : UdpSocket.open(device, port, ALL_ROUTERS);
        inputs.addOrClose(socket.descriptor(), socket::close);
        return socket;
    }

    @Nullable
    UdpSocket withDescriptor(int descriptor) {
        if (ipv4 != null && ipv4.socket().descriptor() == descriptor) {
            return ipv4.socket();
        }
        return ipv6 != null && ipv6.socket().descriptor() == descriptor ? ipv6.socket() : null;
    }

    void broadcast(Address source, ByteBuffer payload) throws KernelException {
        Endpoint from = source.isIpv4() ? ipv4 : ipv6;
        if (from != null) {
            from.socket().broadcast(from.source(), payload);
        }
    }

    void unicast(Address to, ByteBuffer payload) throws KernelException {
        Endpoint from = to.isIpv4() ? ipv4 : ipv6;
        if (from != null) {
            from.socket().unicast(from.source(), Addresses.inet(to), payload);
        }
    }

    void burst(Address to, List<ByteBuffer> payloads) throws KernelException {
        Endpoint from = to.isIpv4() ? ipv4 : ipv6;
        if (from != null) {
            from.socket().sendTrain(from.source(), Addresses.inet(to), payloads);
        }
    }

    void closeIpv6() {
        if (ipv6 != null) {
            ipv6.socket().close();
            ipv6 = null;
        }
    }

    /** {@link #useSource} can open the sockets again afterwards. */
    @Override
    public void close() {
        closeIpv6();
        if (ipv4 != null) {
            ipv4.socket().close();
            ipv4 = null;
        }
    }
}
