package org.starmesh.kernel.sys;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * The native memory for sendmsg and recvmsg: a msghdr, an iovec, an address, control messages and the data. There is
 * one for each thread, so sockets need no buffers of their own.
 */
public final class MessageBuffer {
    public static final int MAX_DATA_BYTES = 65_536;

    // A msghdr is seven words and an iovec two. musl's narrower fields are padded to the same places.
    private static final int NAME_POINTER = 0;
    private static final int NAME_LENGTH = Libc.WORD_BYTES;
    private static final int VECTOR_POINTER = 2 * Libc.WORD_BYTES;
    private static final int VECTOR_COUNT = 3 * Libc.WORD_BYTES;
    private static final int CONTROL_POINTER = 4 * Libc.WORD_BYTES;
    private static final int CONTROL_LENGTH = 5 * Libc.WORD_BYTES;
    private static final int FLAGS = 6 * Libc.WORD_BYTES;
    private static final int VECTOR = 7 * Libc.WORD_BYTES;
    private static final int DATA_LENGTH = 8 * Libc.WORD_BYTES;
    private static final int NAME = 128;
    private static final int CONTROL = 192;
    private static final int DATA = 320;
    private static final int CONTROL_HEADER_BYTES = Libc.WORD_BYTES + 8;
    private static final int MSG_TRUNC = 0x20;

    private static final ThreadLocal<MessageBuffer> OF_THREAD = ThreadLocal.withInitial(MessageBuffer::new);

    private final ByteBuffer memory =
            ByteBuffer.allocateDirect(DATA + MAX_DATA_BYTES).order(ByteOrder.nativeOrder());
    private final Pointer header = Native.getDirectBufferPointer(memory);

    private final Pointer payload = header.share(DATA);

    private MessageBuffer() {
        long base = Pointer.nativeValue(header);
        Structs.putWord(memory, NAME_POINTER, base + NAME);
        Structs.putWord(memory, VECTOR_POINTER, base + VECTOR);
        Structs.putWord(memory, VECTOR_COUNT, 1);
        Structs.putWord(memory, CONTROL_POINTER, base + CONTROL);
        Structs.putWord(memory, VECTOR, base + DATA);
    }

    public static MessageBuffer ofThread() {
        return OF_THREAD.get();
    }

    /** Builds one control message: a cmsghdr, its value and padding. */
    public static byte[] control(int level, int type, byte[] value) {
        ByteBuffer control = Structs.allocate(wordAligned(CONTROL_HEADER_BYTES + value.length));
        Structs.putWord(control, 0, CONTROL_HEADER_BYTES + value.length);
        control.position(Libc.WORD_BYTES).putInt(level).putInt(type).put(value);
        return Structs.memoryOf(control);
    }

    /** Returns 0 or the error number. Leaves the position of {@code data} alone. */
    public int send(int descriptor, byte[] to, byte[] control, ByteBuffer data, int flags) {
        if (data.remaining() > MAX_DATA_BYTES) {
            return Errno.EMSGSIZE;
        }
        memory.put(NAME, to).put(CONTROL, control).put(DATA, data, data.position(), data.remaining());
        setLengths(to.length, control.length, data.remaining());
        return Libc.sendmsg(descriptor, header, flags) < 0 ? Libc.errno() : 0;
    }

    /**
     * Returns the size, or the negated error number. The data, sender and control messages can be read until this
     * thread next sends or receives.
     */
    public int receive(int descriptor) {
        setLengths(CONTROL - NAME, DATA - CONTROL, MAX_DATA_BYTES);
        int size = Libc.recvmsg(descriptor, header, 0);
        if (size < 0) {
            return -Libc.errno();
        }
        return (memory.getInt(FLAGS) & MSG_TRUNC) != 0 ? -Errno.EMSGSIZE : size;
    }

    /** Like {@link #receive}, for a descriptor that is no socket. */
    public int read(int descriptor) {
        int size = Libc.read(descriptor, payload, Pointer.createConstant(MAX_DATA_BYTES));
        return size < 0 ? -Libc.errno() : size;
    }

    /** Like {@link #send}, for a descriptor that is no socket. */
    public int write(int descriptor, ByteBuffer data) {
        if (data.remaining() > MAX_DATA_BYTES) {
            return Errno.EMSGSIZE;
        }
        memory.put(DATA, data, data.position(), data.remaining());
        return Libc.write(descriptor, payload, Pointer.createConstant(data.remaining())) < 0 ? Libc.errno() : 0;
    }

    public void appendData(int size, ByteBuffer into) {
        into.put(into.position(), memory, DATA, size).position(into.position() + size);
    }

    public ByteBuffer copyOfData(int size) {
        byte[] data = new byte[size];
        memory.get(DATA, data);
        return ByteBuffer.wrap(data);
    }

    /** Overwrites the data, after a message that held a secret. */
    public void wipe() {
        payload.clear(MAX_DATA_BYTES);
    }

    /** The socket address of the last datagram's sender. */
    public ByteBuffer sender() {
        return memory.slice(NAME, CONTROL - NAME).order(ByteOrder.nativeOrder());
    }

    public OptionalInt controlInt(int level, int type) {
        int at = findControl(level, type, 4);
        return at < 0 ? OptionalInt.empty() : OptionalInt.of(memory.getInt(at));
    }

    /** Reads a control message that holds a struct timeval, as microseconds. */
    public OptionalLong controlMicros(int level, int type) {
        int at = findControl(level, type, 2 * Libc.WORD_BYTES);
        return at < 0
                ? OptionalLong.empty()
                : OptionalLong.of(
                        1_000_000 * Structs.getWord(memory, at) + Structs.getWord(memory, at + Libc.WORD_BYTES));
    }

    /** The offset of this control message's value, or -1 if it was not received. */
    private int findControl(int level, int type, int valueBytes) {
        long end = CONTROL + Structs.getWord(memory, CONTROL_LENGTH);
        int at = CONTROL;
        while (at + CONTROL_HEADER_BYTES + valueBytes <= end) {
            if (memory.getInt(at + Libc.WORD_BYTES) == level && memory.getInt(at + Libc.WORD_BYTES + 4) == type) {
                return at + CONTROL_HEADER_BYTES;
            }
            at += wordAligned((int) Structs.getWord(memory, at));
        }
        return -1;
    }

    private void setLengths(int nameBytes, int controlBytes, int dataBytes) {
        memory.putInt(NAME_LENGTH, nameBytes);
        Structs.putWord(memory, CONTROL_LENGTH, controlBytes);
        Structs.putWord(memory, DATA_LENGTH, dataBytes);
    }

    private static int wordAligned(int bytes) {
        return (bytes + Libc.WORD_BYTES - 1) & -Libc.WORD_BYTES;
    }
}
