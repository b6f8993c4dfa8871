package org.starmesh.kernel.netlink;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Structs;

/** The attributes of one message, by type. Every length is checked, and unknown types are ignored. */
public final class Attributes {
    private static final int HEADER_BYTES = 4;
    private static final int TYPE_MASK = 0x3fff;

    private final Map<Integer, ByteBuffer> values = new HashMap<>();

    /** Reads the attributes that follow a fixed header of this size. */
    public Attributes(ByteBuffer buffer, int headerBytes) throws KernelException {
        if (buffer.limit() < headerBytes) {
            throw KernelException.malformed("a header is cut short");
        }
        int at = headerBytes;
        while (at < buffer.limit()) {
            int length = recordLength(buffer, at, HEADER_BYTES);
            values.put(buffer.getShort(at + 2) & TYPE_MASK, slice(buffer, at + HEADER_BYTES, length - HEADER_BYTES));
            at += aligned(length);
        }
    }

    /**
     * Reads the 16-bit length at the start of an attribute or a next hop, and checks that the record fits in the
     * buffer.
     */
    public static int recordLength(ByteBuffer buffer, int at, int headerBytes) throws KernelException {
        int left = buffer.limit() - at;
        int length = left < headerBytes ? 0 : Short.toUnsignedInt(buffer.getShort(at));
        if (length < headerBytes || length > left) {
            throw KernelException.malformed("an attribute is cut short");
        }
        return length;
    }

    public static int aligned(int length) {
        return (length + 3) & ~3;
    }

    public static ByteBuffer slice(ByteBuffer buffer, int offset, int length) {
        return buffer.slice(offset, length).order(ByteOrder.nativeOrder());
    }

    public static KernelException missing() {
        return KernelException.malformed("a required attribute is missing");
    }

    public boolean has(int type) {
        return values.containsKey(type);
    }

    public Optional<ByteBuffer> value(int type, int minimumBytes) throws KernelException {
        ByteBuffer value = values.get(type);
        if (value != null && value.limit() < minimumBytes) {
            throw KernelException.malformed("attribute " + type + " has under " + minimumBytes + " bytes");
        }
        return Optional.ofNullable(value);
    }

    public Optional<Integer> int8(int type) throws KernelException {
        return value(type, 1).map(value -> (int) value.get(0));
    }

    public Optional<Integer> uint16(int type) throws KernelException {
        return value(type, 2).map(value -> Short.toUnsignedInt(value.getShort(0)));
    }

    public Optional<Integer> int32(int type) throws KernelException {
        return value(type, 4).map(value -> value.getInt(0));
    }

    public Optional<String> string(int type) throws KernelException {
        return value(type, 0).map(Attributes::untilNul);
    }

    public Optional<InetAddress> address(int type, int family) throws KernelException {
        return value(type, IpAddresses.size(family)).map(value -> IpAddresses.read(value, 0, family));
    }

    /** Empty if the attribute is absent, or holds a link-layer address of another size, such as a tunnel's. */
    public Optional<MacAddress> mac(int type) throws KernelException {
        return value(type, 0)
                .filter(value -> value.limit() == MacAddress.BYTES)
                .map(value -> MacAddress.read(value, 0));
    }

    /** The attributes inside this one; none if it is absent. */
    public Attributes nested(int type) throws KernelException {
        return new Attributes(value(type, 0).orElseGet(() -> Structs.allocate(0)), 0);
    }

    /** The members of a list, in order. Each is a nest of attributes, and all may have the same type. */
    public List<Attributes> list(int type) throws KernelException {
        ByteBuffer buffer = value(type, 0).orElseGet(() -> Structs.allocate(0));
        List<Attributes> members = new ArrayList<>();
        for (int at = 0; at < buffer.limit(); ) {
            int length = recordLength(buffer, at, HEADER_BYTES);
            members.add(new Attributes(slice(buffer, at, length), HEADER_BYTES));
            at += aligned(length);
        }
        return members;
    }

    private static String untilNul(ByteBuffer value) {
        int end = 0;
        while (end < value.limit() && value.get(end) != 0) {
            end++;
        }
        return StandardCharsets.UTF_8.decode(value.slice(0, end)).toString();
    }
}
