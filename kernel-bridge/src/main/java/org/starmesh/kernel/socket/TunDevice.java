package org.starmesh.kernel.socket;

import com.sun.jna.Platform;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;
import org.starmesh.kernel.sys.Structs;

/**
 * An interface whose IP packets this process reads and writes. The kernel deletes it, with its routes, when it is
 * closed or the process ends. Needs CAP_NET_ADMIN.
 */
public final class TunDevice implements AutoCloseable {
    public static final Path CLONE_DEVICE = Path.of("/dev/net/tun");

    /** PowerPC has the direction bits of an ioctl's number the other way round. */
    private static final int TUNSETIFF = Platform.isPPC() ? 0x800454ca : 0x400454ca;

    private static final int TUNGETIFF = Platform.isPPC() ? 0x400454d2 : 0x800454d2;
    private static final int SIOCGIFFLAGS = 0x8913;
    private static final int SIOCSIFFLAGS = 0x8914;
    private static final int SIOCSIFMTU = 0x8922;
    private static final int SIOCGIFINDEX = 0x8933;
    private static final int SIOCSIFTXQLEN = 0x8943;
    private static final int IFF_UP = 0x1;
    private static final int IFF_TUN = 0x1;
    private static final int IFF_NO_PI = 0x1000;
    private static final int IFF_TUN_EXCL = 0x8000;
    private static final int NAME_BYTES = 16;
    private static final int REQUEST_BYTES = 40;
    private static final int QUEUE_PACKETS = 1000;

    private final Descriptor device;
    private final String name;
    private final int index;

    private TunDevice(Descriptor device, String name) throws KernelException {
        this.device = device;
        this.name = name;
        ByteBuffer style = request().putShort(NAME_BYTES, (short) (IFF_TUN | IFF_NO_PI | IFF_TUN_EXCL));
        device.ioctl(TUNSETIFF, style, "create the interface " + name);
        index = interfaceIoctl(SIOCGIFINDEX, request()).getInt(NAME_BYTES);
        interfaceIoctl(SIOCSIFTXQLEN, request().putInt(NAME_BYTES, QUEUE_PACKETS));
    }

    /** Creates the interface, which is down at first. Fails with {@link Errno#EBUSY} if the name is taken. */
    public static TunDevice create(String name) throws KernelException {
        if (name.isEmpty() || name.getBytes(StandardCharsets.UTF_8).length >= NAME_BYTES) {
            throw new IllegalArgumentException("an interface's name has 1 to 15 bytes, unlike " + name);
        }
        return Descriptor.open(CLONE_DEVICE, device -> new TunDevice(device, name));
    }

    public int descriptor() {
        return device.number();
    }

    public int index() {
        return index;
    }

    /** False once someone has deleted it, renamed it or moved it to another namespace. */
    public boolean isIntact() {
        try {
            return device.tryIoctl(TUNGETIFF, request())
                    && interfaceIoctl(SIOCGIFINDEX, request()).getInt(NAME_BYTES) == index;
        } catch (KernelException gone) {
            return false;
        }
    }

    /**
     * Sets the MTU and brings the interface up. If both are already right, this changes nothing and causes no event.
     */
    public void bringUp(int mtu) throws KernelException {
        interfaceIoctl(SIOCSIFMTU, request().putInt(NAME_BYTES, mtu));
        ByteBuffer flags = interfaceIoctl(SIOCGIFFLAGS, request());
        if ((flags.getShort(NAME_BYTES) & IFF_UP) == 0) {
            interfaceIoctl(SIOCSIFFLAGS, flags.putShort(NAME_BYTES, (short) (flags.getShort(NAME_BYTES) | IFF_UP)));
        }
    }

    /** Appends the next packet to a buffer that must have room for 64 KB. Returns false if there was none. */
    public boolean read(ByteBuffer into) throws KernelException {
        MessageBuffer transfer = MessageBuffer.ofThread();
        int size = transfer.read(device.number());
        if (size == -Errno.EAGAIN) {
            return false;
        }
        if (size < 0) {
            throw new KernelException("read from " + name, -size);
        }
        transfer.appendData(size, into);
        return true;
    }

    /** Gives the kernel a packet, as if it had arrived on this interface. The buffer's position does not move. */
    public void write(ByteBuffer packet) throws KernelException {
        int errno = MessageBuffer.ofThread().write(device.number(), packet);
        if (errno != 0) {
            throw new KernelException("write to " + name, errno);
        }
    }

    private ByteBuffer request() {
        return Structs.allocate(REQUEST_BYTES).put(0, name.getBytes(StandardCharsets.UTF_8));
    }

    private ByteBuffer interfaceIoctl(int command, ByteBuffer request) throws KernelException {
        try (Descriptor any = Descriptor.socket("UDP", IpAddresses.AF_INET, 0, socket -> socket)) {
            any.ioctl(command, request, "set up " + name);
        }
        return request;
    }

    @Override
    public void close() {
        device.close();
    }
}
