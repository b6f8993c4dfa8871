package org.starmesh.lab.node;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Namespace;

/**
 * A socket on the daemons' UDP port, on a node that runs no daemon. It receives control datagrams, and sends whatever
 * it is given.
 */
public final class DatagramInjector implements AutoCloseable {

    public static final String BROADCAST = "255.255.255.255";
    private static final int ON_LINK_TTL = 255;
    private static final int MAX_DATAGRAM_BYTES = 1400;

    public record Received(String from, ByteBuffer payload) {
        public byte[] bytes() {
            byte[] bytes = new byte[payload.limit()];
            payload.get(0, bytes);
            return bytes;
        }
    }

    private final DatagramChannel channel;

    public DatagramInjector(MeshNode node) {
        Namespace namespace = node.namespace();
        namespace.ip("route replace default dev " + node.interfaces().get(0));
        namespace.setSysctl("ipv4/ip_default_ttl", ON_LINK_TTL);
        channel = namespace.call(() -> {
            DatagramChannel opened = DatagramChannel.open(StandardProtocolFamily.INET);
            opened.setOption(StandardSocketOptions.SO_BROADCAST, true).configureBlocking(false);
            return opened.bind(new InetSocketAddress(DaemonPorts.STARMESH));
        });
    }

    /** Takes the datagrams that have arrived since the last call, including this socket's own broadcasts. */
    public List<Received> receiveAll() {
        List<Received> received = new ArrayList<>();
        try {
            while (true) {
                ByteBuffer payload = ByteBuffer.allocate(2 * MAX_DATAGRAM_BYTES);
                if (!(channel.receive(payload) instanceof InetSocketAddress from)) {
                    return received;
                }
                received.add(new Received(from.getAddress().getHostAddress(), payload.flip()));
            }
        } catch (IOException e) {
            throw new LabException("cannot receive control datagrams", e);
        }
    }

    public void send(String address, byte[] datagram) {
        try {
            channel.send(ByteBuffer.wrap(datagram), new InetSocketAddress(address, DaemonPorts.STARMESH));
        } catch (IOException e) {
            throw new LabException("cannot send a datagram to " + address, e);
        }
    }

    /** Damages a real datagram in one of three ways: cuts it short, flips a bit, or replaces its tail with noise. */
    public static byte[] corrupt(byte[] real, Random random) {
        int at = random.nextInt(real.length);
        byte[] noise = new byte[at + 1 + random.nextInt(MAX_DATAGRAM_BYTES)];
        return switch (random.nextInt(3)) {
            case 0 -> Arrays.copyOf(real, at);
            case 1 -> {
                byte[] changed = real.clone();
                changed[at] = (byte) (changed[at] ^ (1 << random.nextInt(Byte.SIZE)));
                yield changed;
            }
            default -> {
                random.nextBytes(noise);
                System.arraycopy(real, 0, noise, 0, at);
                yield noise;
            }
        };
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new LabException("cannot close a UDP socket", e);
        }
    }
}
