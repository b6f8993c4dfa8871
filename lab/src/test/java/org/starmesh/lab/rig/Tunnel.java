package org.starmesh.lab.rig;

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
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.starmesh.lab.machine.Syscalls;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.MeshNode;

/** Two TUN devices joined back to back: point-to-point, with no MAC addresses and no ARP, as WireGuard is. */
public final class Tunnel implements AutoCloseable {
    public static final String INTERFACE = "tun0";

    private static final String DEVICE = "/dev/net/tun";
    private static final int O_RDWR = 2;
    private static final int O_NONBLOCK = 0x800;
    private static final int TUNSETIFF = 0x400454ca;
    private static final short IFF_TUN_NO_PI = 0x1001;
    private static final int IFREQ_BYTES = 40;
    private static final int IFNAMSIZ = 16;
    private static final int MEDIUM = 9;
    private static final int POLL_MILLIS = 20;

    interface Calls extends Library {
        int ioctl(int fd, NativeLong request, byte[] argument) throws LastErrorException;

        NativeLong read(int fd, byte[] buffer, NativeLong length);

        NativeLong write(int fd, byte[] buffer, NativeLong length);
    }

    private static final Calls calls = Native.load(Platform.C_LIBRARY_NAME, Calls.class);
    private final byte[] packet = new byte[65_536];
    private final Thread carrier;
    private volatile boolean open = true;
    private volatile boolean silent;
    private volatile long delayNanos;
    private final Deque<Delayed> delayed = new ArrayDeque<>();

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Delayed(int to, byte[] packet, long dueNanos) {}

    /** {@code ends} holds the descriptors of the TUN devices in pairs, one pair for each tunnel. */
    private Tunnel(List<Integer> ends) {
        carrier = new Thread(() -> {
            int[] descriptors = ends.stream().mapToInt(Integer::intValue).toArray();
            while (open) {
                Wait.readable(descriptors, delayed.isEmpty() ? POLL_MILLIS : 1);
                deliverDue();
                for (int i = 0; i < ends.size(); i++) {
                    carry(ends.get(i), ends.get(i ^ 1));
                }
            }
            ends.forEach(Syscalls::close);
        });
    }

    public static Tunnel between(MeshNode a, MeshNode b) {
        return between(a, b, List.of(INTERFACE));
    }

    /** Several tunnels side by side. */
    public static Tunnel between(MeshNode a, MeshNode b, List<String> names) {
        if (!Files.exists(Path.of(DEVICE))) {
            Needs.cannotRun("this kernel has no " + DEVICE);
        }
        List<Integer> ends = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            ends.add(openEnd(a, names.get(i), MEDIUM + i));
            ends.add(openEnd(b, names.get(i), MEDIUM + i));
        }
        Tunnel tunnel = new Tunnel(ends);
        tunnel.carrier.start();
        return tunnel;
    }

    public Tunnel withRoundTrip(Duration roundTrip) {
        delayNanos = roundTrip.toNanos() / 2;
        return this;
    }

    public void silence() {
        silent = true;
    }

    @Override
    public void close() {
        open = false;
    }

    private static int openEnd(MeshNode node, String name, int medium) {
        int fd = node.namespace().call(() -> Syscalls.open(DEVICE, O_RDWR | O_NONBLOCK | Syscalls.O_CLOEXEC));
        ByteBuffer request = ByteBuffer.allocate(IFREQ_BYTES).order(ByteOrder.nativeOrder());
        request.put(name.getBytes(StandardCharsets.US_ASCII)).putShort(IFNAMSIZ, IFF_TUN_NO_PI);
        calls.ioctl(fd, new NativeLong(TUNSETIFF), request.array());
        node.namespace().ip("address add " + node.addressOn(medium) + "/32 dev " + name, "link set " + name + " up");
        return fd;
    }

    private void carry(int from, int to) {
        NativeLong length = calls.read(from, packet, new NativeLong(packet.length));
        if (length.intValue() > 0 && !silent) {
            delayed.add(new Delayed(to, Arrays.copyOf(packet, length.intValue()), System.nanoTime() + delayNanos));
            deliverDue();
        }
    }

    private void deliverDue() {
        while (!delayed.isEmpty() && delayed.element().dueNanos() <= System.nanoTime()) {
            Delayed next = delayed.remove();
            calls.write(next.to(), next.packet(), new NativeLong(next.packet().length));
        }
    }
}
