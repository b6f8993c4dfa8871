package org.starmesh.kernel.sys;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.starmesh.kernel.packet.Bpf;

/** Owns a file descriptor. Once closed its number is -1, so a late call cannot reach a file that reuses it. */
public final class Descriptor implements AutoCloseable {
    public static final int SOL_SOCKET = 1;
    public static final int SOCK_DGRAM = 2;
    public static final int SOCK_RAW = 3;

    private static final int SO_SNDBUF = 7;
    private static final int SO_RCVBUF = 8;
    private static final int SO_ATTACH_FILTER = 26;
    private static final int SO_SNDBUFFORCE = 32;
    private static final int SO_RCVBUFFORCE = 33;

    private volatile int number;

    public interface SetUp<T> {
        T apply(Descriptor descriptor) throws KernelException;
    }

    public Descriptor(int number) {
        this.number = number;
    }

    /** Opens a non-blocking datagram socket, and closes it again if {@code setUp} fails. */
    public static <T> T socket(String kind, int family, int protocol, SetUp<T> setUp) throws KernelException {
        return socket(kind, family, SOCK_DGRAM, protocol, setUp);
    }

    public static <T> T socket(String kind, int family, int style, int protocol, SetUp<T> setUp)
            throws KernelException {
        int type = style | Libc.NONBLOCK | Libc.CLOEXEC;
        Descriptor socket =
                new Descriptor(Libc.check(Libc.socket(family, type, protocol), "open a " + kind + " socket"));
        try {
            return setUp.apply(socket);
        } catch (KernelException | RuntimeException failure) {
            socket.close();
            throw failure;
        }
    }

    public int number() {
        return number;
    }

    public void bind(byte[] address, String attempt) throws KernelException {
        Libc.check(Libc.bind(number, address, address.length), attempt);
    }

    public void set(int level, int option, int value, String attempt) throws KernelException {
        set(level, option, Libc.struct(4).putInt(value).array(), attempt);
    }

    public void set(int level, int option, byte[] value, String attempt) throws KernelException {
        Libc.check(Libc.setsockopt(number, level, option, value, value.length), attempt);
    }

    /** For an option that we can do without. */
    public boolean trySet(int level, int option, int value) {
        return Libc.setsockopt(
                        number, level, option, Libc.struct(4).putInt(value).array(), 4)
                == 0;
    }

    /** Passes the system's limit where we are privileged to, and stops at it elsewhere. */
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
        // The sock_fprog points at the code, so that has to lie where the collector cannot move it.
        long pinned = Native.malloc(code.length);
        if (pinned == 0) {
            throw new KernelException("attach a packet filter", Errno.ENOMEM);
        }
        try {
            new Pointer(pinned).write(0, code, 0, code.length);
            byte[] program = new byte[2 * Libc.WORD_BYTES];
            ByteBuffer fields = ByteBuffer.wrap(program).order(ByteOrder.nativeOrder());
            Libc.putWord(fields.putShort((short) filter.length()), Libc.WORD_BYTES, pinned);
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
