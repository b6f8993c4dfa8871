package org.starmesh.kernel.sys;

import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import org.starmesh.kernel.packet.Bpf;

/** Owns a file descriptor. Once closed its number is -1, so a late call cannot reach a file that reuses it. */
public final class Descriptor implements AutoCloseable {
    public static final int SOL_SOCKET = 1;
    public static final int SOCK_DGRAM = 2;
    public static final int SOCK_RAW = 3;

    private static final int O_RDWR = 2;
    private static final int SO_SNDBUF = 7;
    private static final int SO_RCVBUF = 8;
    private static final int SO_ATTACH_FILTER = 26;
    private static final int SO_SNDBUFFORCE = 32;
    private static final int SO_RCVBUFFORCE = 33;

    private volatile int number;

    public interface SetUp<T> {
        T apply(Descriptor descriptor) throws KernelException;
    }

    Descriptor(int number) {
        this.number = number;
    }

    /** Opens a non-blocking datagram socket, and closes it again if {@code setUp} fails. */
    public static <T> T socket(String kind, int family, int protocol, SetUp<T> setUp) throws KernelException {
        return socket(kind, family, SOCK_DGRAM, protocol, setUp);
    }

    public static <T> T socket(String kind, int family, int style, int protocol, SetUp<T> setUp)
            throws KernelException {
        int type = style | Libc.NONBLOCK | Libc.CLOEXEC;
        return setUpOrClose(Libc.check(Libc.socket(family, type, protocol), "open a " + kind + " socket"), setUp);
    }

    /** Opens a device file for non-blocking reads and writes, and closes it again if {@code setUp} fails. */
    public static <T> T open(Path file, SetUp<T> setUp) throws KernelException {
        int flags = O_RDWR | Libc.NONBLOCK | Libc.CLOEXEC;
        return setUpOrClose(Libc.check(Libc.open(file.toString(), flags), "open " + file), setUp);
    }

    private static <T> T setUpOrClose(int number, SetUp<T> setUp) throws KernelException {
        Descriptor descriptor = new Descriptor(number);
        try {
            return setUp.apply(descriptor);
        } catch (KernelException | RuntimeException failure) {
            descriptor.close();
            throw failure;
        }
    }

    public int number() {
        return number;
    }

    public void bind(byte[] address, String attempt) throws KernelException {
        Libc.check(Libc.bind(number, address, address.length), attempt);
    }

    /** Fills in the socket address that this socket is bound to. */
    public void readLocalAddress(byte[] address, String attempt) throws KernelException {
        Libc.check(Libc.getsockname(number, address, new int[] {address.length}), attempt);
    }

    /** The kernel writes its answer, if the command has one, into the request. */
    public void ioctl(int command, ByteBuffer request, String attempt) throws KernelException {
        Libc.check(Libc.ioctl(number, new NativeLong(command), Structs.memoryOf(request)), attempt);
    }

    /** Like {@link #ioctl}, but returns false instead of throwing. */
    public boolean tryIoctl(int command, ByteBuffer request) {
        return Libc.ioctl(number, new NativeLong(command), Structs.memoryOf(request)) == 0;
    }

    /** Reads a socket option into {@code values}. Returns false if the kernel does not have the option. */
    public boolean tryGet(int level, int option, int[] values) {
        return Libc.getsockopt(number, level, option, values, new int[] {Integer.BYTES * values.length}) == 0;
    }

    public void set(int level, int option, int value, String attempt) throws KernelException {
        set(level, option, Structs.allocate(4).putInt(value).array(), attempt);
    }

    public void set(int level, int option, byte[] value, String attempt) throws KernelException {
        Libc.check(Libc.setsockopt(number, level, option, value, value.length), attempt);
    }

    /** Sets an option that is not essential. Returns false if the kernel refuses. */
    public boolean trySet(int level, int option, int value) {
        return Libc.setsockopt(
                        number, level, option, Structs.allocate(4).putInt(value).array(), 4)
                == 0;
    }

    /** Exceeds net.core.rmem_max if the process has CAP_NET_ADMIN. Otherwise the size is capped at that limit. */
    public void askForReceiveBuffer(int bytes) {
        if (!trySet(SOL_SOCKET, SO_RCVBUFFORCE, bytes)) {
            trySet(SOL_SOCKET, SO_RCVBUF, bytes);
        }
    }

    public void askForSendBuffer(int bytes) {
        if (!trySet(SOL_SOCKET, SO_SNDBUFFORCE, bytes)) {
            trySet(SOL_SOCKET, SO_SNDBUF, bytes);
        }
    }

    public void attach(Bpf filter) throws KernelException {
        byte[] code = filter.assemble();
        // The struct sock_fprog holds a pointer to the code, so the code must lie in native memory, which the garbage
        // collector cannot move.
        long pinned = Native.malloc(code.length);
        if (pinned == 0) {
            throw new KernelException("attach a packet filter", Errno.ENOMEM);
        }
        try {
            new Pointer(pinned).write(0, code, 0, code.length);
            byte[] program = new byte[2 * Libc.WORD_BYTES];
            ByteBuffer fields = ByteBuffer.wrap(program).order(ByteOrder.nativeOrder());
            Structs.putWord(fields.putShort((short) filter.length()), Libc.WORD_BYTES, pinned);
            set(SOL_SOCKET, SO_ATTACH_FILTER, program, "attach a packet filter");
        } finally {
            Native.free(pinned);
        }
    }

    @Override
    public void close() {
        int open = number;
        number = -1;
        if (open >= 0) {
            Libc.close(open);
        }
    }
}
