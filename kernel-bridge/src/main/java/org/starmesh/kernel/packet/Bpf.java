package org.starmesh.kernel.packet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.kernel.MacAddress;

/** Assembles a classic BPF program. Loads are big-endian, and a load past the packet's end drops the packet. */
public final class Bpf {
    /** In place of a label: go on with the next instruction. */
    public static final String NEXT = "";

    private static final int MAX_INSTRUCTIONS = 4096;
    private static final int MAX_JUMP = 255;

    /** Facts about a packet that are not in its bytes. The kernel calls them ancillary data. */
    public enum Field {
        ETHER_TYPE(0),
        /** A PACKET_ number, which tells its direction and whom it is for. */
        PACKET_TYPE(4),
        INTERFACE_INDEX(8),
        VLAN_TAG(44),
        HAS_VLAN_TAG(48);

        private final int offset;

        Field(int offset) {
            this.offset = offset;
        }
    }

    private static final int HASH_FACTOR = 0x61c88647;
    private static final int FIELDS = -0x1000;

    // Opcodes. The index is the X register.
    private static final int LOAD_CONSTANT = 0x00;
    private static final int LOAD_INT = 0x20;
    private static final int LOAD_SHORT = 0x28;
    private static final int LOAD_BYTE = 0x30;
    private static final int LOAD_INT_AFTER_INDEX = 0x40;
    private static final int LOAD_SHORT_AFTER_INDEX = 0x48;
    private static final int IPV4_HEADER_LENGTH_TO_INDEX = 0xb1;
    private static final int AND = 0x54;
    private static final int JUMP = 0x05;
    private static final int JUMP_IF_EQUAL = 0x15;
    private static final int JUMP_IF_AT_LEAST = 0x35;
    private static final int JUMP_IF_ANY_BIT = 0x45;
    private static final int RETURN = 0x06;
    private static final int MULTIPLY = 0x24;
    private static final int COPY_TO_INDEX = 0x07;
    private static final int ADD_INDEX = 0x0c;
    private static final int XOR_INDEX = 0xac;
    private static final int SHIFT_RIGHT = 0x74;

    private record Instruction(int code, int operand, String ifTrue, String ifFalse) {}

    private final List<Instruction> instructions = new ArrayList<>();
    private final Map<String, Integer> labels = new HashMap<>();

    public Bpf load(Field field) {
        return loadInt(FIELDS + field.offset);
    }

    public Bpf loadInt(int offset) {
        return add(LOAD_INT, offset);
    }

    public Bpf loadShort(int offset) {
        return add(LOAD_SHORT, offset);
    }

    public Bpf loadByte(int offset) {
        return add(LOAD_BYTE, offset);
    }

    /** Loads from {@code offset} bytes past the end of the IPv4 header that starts at {@code header}. */
    public Bpf loadShortAfterIpv4Header(int header, int offset) {
        return add(IPV4_HEADER_LENGTH_TO_INDEX, header).add(LOAD_SHORT_AFTER_INDEX, header + offset);
    }

    public Bpf loadIntAfterIpv4Header(int header, int offset) {
        return add(IPV4_HEADER_LENGTH_TO_INDEX, header).add(LOAD_INT_AFTER_INDEX, header + offset);
    }

    /** Loads the {@link #hash} of the MAC address at the offset. */
    public Bpf loadMacHash(int offset) {
        loadInt(offset + 2).add(MULTIPLY, HASH_FACTOR).add(COPY_TO_INDEX, 0);
        return loadShort(offset).add(ADD_INDEX, 0).add(MULTIPLY, HASH_FACTOR).add(SHIFT_RIGHT, 1);
    }

    /** A 31-bit hash, which a filter can compare in one instruction. The whole address would take several. */
    public static int hash(MacAddress mac) {
        return (((int) mac.bits() * HASH_FACTOR + (int) (mac.bits() >>> 32)) * HASH_FACTOR) >>> 1;
    }

    /** Loads the {@link #hash(byte[], int) hash} of the first bits of the address at the offset. */
    public Bpf loadPrefixHash(int offset, int bits) {

        add(LOAD_CONSTANT, 0);
        for (int done = 0; done < bits; done += Integer.SIZE) {
            add(COPY_TO_INDEX, 0).loadInt(offset + done / Byte.SIZE).add(AND, mask(bits - done));
            add(ADD_INDEX, 0).add(MULTIPLY, HASH_FACTOR);
            // A multiplication moves differences only toward the high bits. This shift mixes them back into the low
            // ones.
            add(COPY_TO_INDEX, 0).add(SHIFT_RIGHT, 15).add(XOR_INDEX, 0);
        }
        return add(MULTIPLY, HASH_FACTOR).add(SHIFT_RIGHT, 1);
    }

    /** A 31-bit hash of the first {@code bits} bits of an IP address. */
    public static int hash(byte[] address, int bits) {
        ByteBuffer words = ByteBuffer.wrap(address);
        int hash = 0;
        for (int done = 0; done < bits; done += Integer.SIZE) {
            hash = (hash + (words.getInt() & mask(bits - done))) * HASH_FACTOR;
            hash ^= hash >>> 15;
        }
        return (hash * HASH_FACTOR) >>> 1;
    }

    private static int mask(int bits) {
        return bits >= Integer.SIZE ? -1 : ~(-1 >>> bits);
    }

    /**
     * Jumps to the label if the loaded value is in the list. This takes about one instruction for each value, and the
     * label may be any distance ahead.
     */
    public Bpf ifAnyOf(List<Integer> values, String then) {
        for (int from = 0; from < values.size(); from += MAX_JUMP) {
            String hit = "hit " + length();
            String miss = "miss " + length();
            for (int value : values.subList(from, Math.min(values.size(), from + MAX_JUMP))) {
                ifEqual(value, hit, NEXT);
            }
            jump(miss).label(hit).jump(then).label(miss);
        }
        return this;
    }

    public Bpf ifEqual(int value, String then, String otherwise) {
        instructions.add(new Instruction(JUMP_IF_EQUAL, value, then, otherwise));
        return this;
    }

    public Bpf ifAtLeast(int value, String then, String otherwise) {
        instructions.add(new Instruction(JUMP_IF_AT_LEAST, value, then, otherwise));
        return this;
    }

    public Bpf ifAnyBit(int mask, String then, String otherwise) {
        instructions.add(new Instruction(JUMP_IF_ANY_BIT, mask, then, otherwise));
        return this;
    }

    /** Can reach any label ahead, whereas a conditional jump skips at most 255 instructions. */
    public Bpf jump(String label) {
        instructions.add(new Instruction(JUMP, 0, label, NEXT));
        return this;
    }

    /** Delivers at most this many bytes of the packet. */
    public Bpf accept(int bytes) {
        return add(RETURN, bytes);
    }

    public Bpf drop() {
        return accept(0);
    }

    public Bpf label(String name) {
        if (labels.put(name, length()) != null) {
            throw new IllegalArgumentException("the label " + name + " is defined twice");
        }
        return this;
    }

    public int length() {
        return instructions.size();
    }

    public byte[] assemble() {
        if (length() == 0 || length() > MAX_INSTRUCTIONS) {
            throw new IllegalArgumentException(
                    "a filter has 1 to " + MAX_INSTRUCTIONS + " instructions, not " + length());
        }
        byte[] bytes = new byte[8 * length()];
        ByteBuffer code = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
        for (int at = 0; at < length(); at++) {
            Instruction each = instructions.get(at);
            code.putShort((short) each.code);
            if (each.code == JUMP) {
                code.putShort((short) 0).putInt(distance(at, each.ifTrue, MAX_INSTRUCTIONS));
            } else {
                code.put((byte) distance(at, each.ifTrue, MAX_JUMP)).put((byte) distance(at, each.ifFalse, MAX_JUMP));
                code.putInt(each.operand);
            }
        }
        return bytes;
    }

    private int distance(int from, String label, int limit) {
        int distance = label.equals(NEXT) ? 0 : labels.getOrDefault(label, -1) - from - 1;
        if (distance < 0 || distance > limit) {
            throw new IllegalArgumentException(
                    "no label " + label + " within " + limit + " instructions after " + from);
        }
        return distance;
    }

    private Bpf add(int code, int operand) {
        instructions.add(new Instruction(code, operand, NEXT, NEXT));
        return this;
    }
}
