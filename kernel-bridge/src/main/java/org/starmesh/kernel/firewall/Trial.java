package org.starmesh.kernel.firewall;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.Attributes;

/** One packet on its way through the hooks: what a rule can know of it, and what earlier rules may have done to it. */
final class Trial {
    static final int ESTABLISHED = 0x2;
    static final int NEW = 0x8;
    static final int NAME_BYTES = 16;

    private static final int REGISTER_BYTES = 80;

    final TrialPacket packet;
    Hook hook = Hook.PREROUTING;
    private final List<Ruleset.Verdict> verdicts = new ArrayList<>();
    private Bits registers = Bits.unknown(REGISTER_BYTES);
    private boolean mayBeMarked;
    private boolean mayBeUntracked;

    Trial(TrialPacket packet) {
        this.packet = packet;
        // The kernel does not track neighbor discovery.
        mayBeUntracked = packet.protocol() == TrialPacket.ICMPV6;
    }

    Optional<NetDevice> device(boolean input) {
        return input
                ? packet.in().filter(device -> hook != Hook.OUTPUT)
                : packet.out().filter(device -> hook.knowsOutput());
    }

    Bits deviceName(boolean input) {
        byte[] name = device(input).map(NetDevice::name).orElse("").getBytes(StandardCharsets.UTF_8);
        return Bits.of(Arrays.copyOf(name, NAME_BYTES));
    }

    Truth setMark() {
        mayBeMarked = true;
        return Truth.YES;
    }

    /** Of the packet or of its connection. */
    Bits mark() {
        return Bits.ofInt(0, mayBeMarked ? -1 : 0);
    }

    Truth stopTracking() {
        mayBeUntracked = true;
        return Truth.YES;
    }

    /** The states that its connection may have, one bit each. The bit for "untracked" differs between matches. */
    int possibleStates(int untracked) {
        return NEW | (packet.mayBeReply() ? ESTABLISHED : 0) | (mayBeUntracked ? untracked : 0);
    }

    Bits load(int register, int length) {
        return registers.slice(offsetOf(register), length);
    }

    Truth store(int register, Bits value) {
        Bits padded = Bits.of(new byte[Attributes.aligned(value.length())]).put(0, value);
        registers.put(offsetOf(register), padded);
        return Truth.YES;
    }

    /** The same memory is numbered in registers of 16 bytes from 0, and in those of 4 bytes from 8, after the first 16. */
    private static int offsetOf(int register) {
        int number = register & 0xff;
        return number <= 4 ? 16 * number : 4 * (number - 4);
    }

    void forgetRegisters() {
        registers = Bits.unknown(REGISTER_BYTES);
    }

    /** A map whose key is unknown may give any of several verdicts. */
    void mayDecide(Ruleset.Verdict verdict) {
        verdicts.add(verdict);
    }

    /** Whether the rule applies, and the verdicts that it may then give. */
    record Ruling(Truth applies, List<Ruleset.Verdict> verdicts) {}

    Ruling run(Ruleset.Rule rule) {
        verdicts.clear();
        Truth applies = Truth.YES;
        for (Ruleset.Step step : rule.steps()) {
            applies = applies.and(step.apply(this));
            if (applies == Truth.NO || !verdicts.isEmpty()) {
                break;
            }
        }
        return new Ruling(applies, verdicts.stream().distinct().toList());
    }
}
