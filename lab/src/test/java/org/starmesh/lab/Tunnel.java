package org.starmesh.lab;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Two TUN devices joined back to back: point-to-point, with no MAC addresses and no ARP, as WireGuard is. */
final class Tunnel implements AutoCloseable {
    static final String INTERFACE = "tun0";

    private static final String DEVICE = "/dev/net/tun";
    private static final int O_RDWR = 2;
    private static final int O_NONBLOCK = 0x800;
    private static final int TUNSETIFF = 0x400454ca;
    private static final short IFF_TUN_NO_PI = 0x1001;
    private static final int IFREQ_BYTES = 40;
    private static final int IFNAMSIZ = 16;
    private static final int MEDIUM = 9;

    interface Calls extends Library {
        int ioctl(int fd, NativeLong request, byte[] argument) throws LastErrorException;

        NativeLong read(int fd, byte[] buffer, NativeLong length);

        NativeLong write(int fd, byte[] buffer, NativeLong length);
    }

    private final Calls calls = Native.load(Platform.C_LIBRARY_NAME, Calls.class);
    private final byte[] packet = new byte[65_536];
    private final Thread carrier;
    private volatile boolean open = true;
    private volatile boolean silent;

    private Tunnel(Node a, Node b) {
        int aFd = openEnd(a);
        int bFd = openEnd(b);
        carrier = new Thread(() -> {
            while (open) {
                if (carry(aFd, bFd) + carry(bFd, aFd) == 0) {
                    Wait.seconds(0.002);
                }
            }
            Libc.close(aFd);
            Libc.close(bFd);
        });
    }

    static Tunnel between(Node a, Node b) {
        if (!Files.exists(Path.of(DEVICE))) {
            Needs.cannotRun("this kernel has no " + DEVICE);
        }
        Tunnel tunnel = new Tunnel(a, b);
        tunnel.carrier.start();
        return tunnel;
    }

    void silence() {
        silent = true;
    }

    @Override
    public void close() {
        open = false;
    }

    private int openEnd(Node node) {
        int fd = node.namespace().call(() -> Libc.open(DEVICE, O_RDWR | O_NONBLOCK | Libc.O_CLOEXEC));
        ByteBuffer request = ByteBuffer.allocate(IFREQ_BYTES).order(ByteOrder.nativeOrder());
        request.put(INTERFACE.getBytes(StandardCharsets.US_ASCII)).putShort(IFNAMSIZ, IFF_TUN_NO_PI);
        calls.ioctl(fd, new NativeLong(TUNSETIFF), request.array());
        node.namespace()
                .ip("address add " + node.addressOn(MEDIUM) + "/32 dev " + INTERFACE, "link set " + INTERFACE + " up");
        return fd;
    }

    private int carry(int from, int to) {
        NativeLong length = calls.read(from, packet, new NativeLong(packet.length));
        if (length.intValue() > 0 && !silent) {
            calls.write(to, packet, length);
        }
        return Math.max(0, length.intValue());
    }
}
