package org.starmesh.kernel.tunnel;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;

/** Reads WireGuard interfaces. A call waits for another process or for the kernel, so keep it off the routing loop. */
public final class WireGuardReader {
    /** Where implementations in user space, such as wireguard-go, have a socket for each interface. */
    public static final Path SOCKET_FOLDER = Path.of("/var/run/wireguard");

    private static final long TIMEOUT_MILLIS = 2000;
    private static final int BUFFER_BYTES = 4096;

    private final Path socketFolder;

    /** Direct, because the JDK would copy through a buffer of its own, which cannot be wiped. */
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_BYTES);

    public WireGuardReader(Path socketFolder) {
        this.socketFolder = socketFolder;
    }

    /** False if the interface is certainly something else. Only reading tells WireGuard's TUN device from another. */
    public static boolean mayBeWireGuard(NetDevice device) {
        return device.kind().equals(Optional.of("wireguard")) || device.kind().equals(Optional.of("tun"));
    }

    /** Empty if the interface is not WireGuard's. */
    public Optional<WireGuardDevice> read(NetDevice device) throws IOException {
        if (device.kind().equals(Optional.of("wireguard"))) {
            return Optional.of(fromKernel(device));
        }
        Path socket = socketFolder.resolve(device.name() + ".sock");
        // A socket in a folder that may not be entered is tried too, so that the failure gives the reason.
        return mayBeWireGuard(device) && !Files.notExists(socket) ? Optional.of(fromSocket(socket)) : Optional.empty();
    }

    private static WireGuardDevice fromKernel(NetDevice device) throws KernelException {
        String attempt = "read the peers of " + device.name();
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.GENERIC)) {
            GenericFamily family = GenericFamily.find(socket, WireGuardCodec.FAMILY)
                    .orElseThrow(() -> new KernelException(attempt, Errno.EPROTONOSUPPORT));
            NetlinkRequest request = WireGuardCodec.request(family.id(), device.index());
            return WireGuardCodec.join(socket.dump(attempt, request, WireGuardCodec::decodeAndWipe));
        } finally {
            MessageBuffer.ofThread().wipe();
        }
    }

    private WireGuardDevice fromSocket(Path path) throws IOException {
        long deadlineNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(TIMEOUT_MILLIS);
        try (SocketChannel channel = SocketChannel.open(StandardProtocolFamily.UNIX);
                Selector selector = Selector.open()) {
            channel.configureBlocking(false);
            if (!channel.connect(UnixDomainSocketAddress.of(path)) && !channel.finishConnect()) {
                throw new IOException("it accepts no connection");
            }
            channel.write(StandardCharsets.US_ASCII.encode("get=1\n\n"));
            channel.register(selector, SelectionKey.OP_READ);
            WireGuardText text = new WireGuardText();
            while (true) {
                long leftMillis = TimeUnit.NANOSECONDS.toMillis(deadlineNanos - System.nanoTime());
                if (leftMillis <= 0) {
                    throw new IOException("it does not answer");
                }
                selector.select(ready -> {}, leftMillis);
                if (channel.read(buffer.clear()) < 0) {
                    throw new IOException("its answer is cut short");
                }
                Optional<WireGuardDevice> answer = text.read(buffer.flip());
                if (answer.isPresent()) {
                    return answer.get();
                }
            }
        } catch (IOException failure) {
            throw new IOException("cannot read " + path + ": " + failure.getMessage(), failure);
        } finally {
            buffer.clear().put(new byte[BUFFER_BYTES]);
        }
    }

    /**
     * Whether the calling thread's network namespace has a UDP socket on the interface's port. An interface that was
     * moved here keeps its socket in the namespace where it was made, and has no attribute that says so.
     */
    public static boolean listensHere(WireGuardDevice device) {
        String port = ":%04X".formatted(device.listenPort());
        for (String table : List.of("udp", "udp6")) {
            Path path = Path.of("/proc/thread-self/net", table);
            try (Stream<String> lines = Files.lines(path)) {
                if (lines.map(line -> line.strip().split(" +", 3))
                        .anyMatch(row -> row.length > 1 && row[1].endsWith(port))) {
                    return true;
                }
            } catch (IOException unreadable) {
                // The second table is missing without IPv6. Without the first, nothing is known.
                return table.equals("udp");
            }
        }
        return false;
    }
}
