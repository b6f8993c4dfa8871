package org.starmesh.kernel.firewall;

import java.nio.ByteBuffer;
import org.starmesh.kernel.firewall.Ruleset.Step;
import org.starmesh.kernel.firewall.Ruleset.Verdict;
import org.starmesh.kernel.firewall.Ruleset.Verdict.Kind;

/** Translates the matches and targets of iptables, which both of its back ends keep as C structures. */
final class XtSteps {
    static final int RTN_UNICAST = 1;

    private static final int CONNTRACK_BYTES = 152;
    private static final int CONNTRACK_FLAGS = 146;
    private static final int CONNTRACK_INVERTED = 148;
    private static final int CONNTRACK_STATES = 150;
    private static final int XT_CONNTRACK_STATE = 1;
    private static final int XT_CONNTRACK_STATE_ALIAS = 1 << 13;
    private static final int XT_CONNTRACK_STATE_UNTRACKED = 0x100;
    private static final int XT_STATE_UNTRACKED = 0x40;
    private static final int MULTIPORT_BYTES = 48;
    private static final int MULTIPORT_PORTS = 15;
    private static final int MULTIPORT_RANGES = 32;
    private static final int IPRANGE_BYTES = 65;
    private static final int PHYSDEV_BYTES = 66;
    private static final int XT_PHYSDEV_OP_BRIDGED = 0x04;

    private XtSteps() {}

    static Step match(String name, int revision, ByteBuffer info) {
        int size = info.limit();
        return switch (name) {
            case "comment", "limit" -> Step.PASS;
            case "tcp" ->
                size < 12
                        ? Step.UNKNOWN
                        : trial -> ports(info, info.get(11), trial).and(tcpFlags(info));
            case "udp" -> size < 9 ? Step.UNKNOWN : trial -> ports(info, info.get(8), trial);
            case "multiport" ->
                size < MULTIPORT_BYTES || revision != 1 ? Step.UNKNOWN : trial -> multiport(info, trial);
            case "state" ->
                size < 4 ? Step.UNKNOWN : trial -> state(trial.possibleStates(XT_STATE_UNTRACKED), info.getInt(0));
            case "conntrack" -> size < CONNTRACK_BYTES ? Step.UNKNOWN : trial -> conntrack(info, revision, trial);
            case "mark", "connmark" -> size < 9 || revision != 1 ? Step.UNKNOWN : trial -> mark(info, trial);
            case "addrtype" -> size < 8 || revision != 1 ? Step.UNKNOWN : trial -> addressTypes(info, trial);
            case "pkttype" -> size < 8 ? Step.UNKNOWN : trial -> frameType(info, trial);
            case "iprange" ->
                size < IPRANGE_BYTES || revision != 1
                        ? Step.UNKNOWN
                        : trial -> inRange(info, 0, trial).and(inRange(info, 1, trial));
            case "physdev" -> size < PHYSDEV_BYTES ? Step.UNKNOWN : trial -> physdev(info);
            default -> Step.UNKNOWN;
        };
    }

    static Step target(String name) {
        return switch (name) {
            case "REJECT" -> Verdict.of(Kind.DROP);
            case "MASQUERADE", "SNAT" -> Verdict.of(Kind.TRANSLATE_SOURCE);
            case "MARK", "CONNMARK", "HMARK" -> Trial::setMark;
            case "NOTRACK", "CT" -> Trial::stopTracking;
            case "LOG",
                    "NFLOG",
                    "TRACE",
                    "AUDIT",
                    "TCPMSS",
                    "TOS",
                    "DSCP",
                    "ECN",
                    "TTL",
                    "HL",
                    "CLASSIFY",
                    "CHECKSUM",
                    "SET",
                    "TEE",
                    "FLOWOFFLOAD" -> Step.PASS;
            default -> Verdict.of(Kind.DIVERT);
        };
    }

    /** A range of source ports and one of destination ports, and a bit for each that inverts it. */
    private static Truth ports(ByteBuffer info, int inverted, Trial trial) {
        return between(info, 0, 2, trial)
                .invertedIf((inverted & 1) != 0)
                .and(between(info, 4, 6, trial).invertedIf((inverted & 2) != 0));
    }

    private static Truth between(ByteBuffer info, int firstAt, int lastAt, Trial trial) {
        int port = trial.packet.port();
        return Truth.of(info.getChar(firstAt) <= port && port <= info.getChar(lastAt));
    }

    /** After the ports come an option, a mask of flags, the flags, and the inverting bits. */
    private static Truth tcpFlags(ByteBuffer info) {
        return Truth.of((TrialPacket.SYN & info.get(9)) == info.get(10))
                .invertedIf((info.get(11) & 4) != 0)
                .and(info.get(8) == 0 ? Truth.YES : Truth.MAYBE);
    }

    /** Which of the two ports is meant does not matter, since a trial packet's are equal. */
    private static Truth multiport(ByteBuffer info, Trial trial) {
        boolean listed = false;
        for (int i = 0; i < Math.min(info.get(1), MULTIPORT_PORTS); i++) {
            int first = i;
            i += info.get(MULTIPORT_RANGES + i) != 0 ? 1 : 0;
            listed |= between(info, 2 + 2 * first, 2 + 2 * i, trial) == Truth.YES;
        }
        return Truth.of(listed).invertedIf(info.get(MULTIPORT_BYTES - 1) != 0);
    }

    private static Truth conntrack(ByteBuffer info, int revision, Trial trial) {
        int flags = info.getChar(CONNTRACK_FLAGS) & ~XT_CONNTRACK_STATE_ALIAS;
        int wanted = revision == 1 ? Byte.toUnsignedInt(info.get(CONNTRACK_STATES)) : info.getChar(CONNTRACK_STATES);
        Truth inState = (flags & XT_CONNTRACK_STATE) == 0
                ? Truth.YES
                : state(trial.possibleStates(XT_CONNTRACK_STATE_UNTRACKED), wanted)
                        .invertedIf((info.getChar(CONNTRACK_INVERTED) & XT_CONNTRACK_STATE) != 0);
        return inState.and((flags & ~XT_CONNTRACK_STATE) == 0 ? Truth.YES : Truth.MAYBE);
    }

    private static Truth state(int possible, int wanted) {
        return (possible & wanted) == 0 ? Truth.NO : (possible & ~wanted) == 0 ? Truth.YES : Truth.MAYBE;
    }

    /** A mark, its mask, and whether the match is inverted. */
    private static Truth mark(ByteBuffer info, Trial trial) {
        return trial.mark()
                .masked(bytes(info, 4, 4), new byte[0])
                .isEqualTo(bytes(info, 0, 4))
                .invertedIf(info.get(8) != 0);
    }

    /** A set of types for the source and one for the destination, and a bit for each that inverts it. */
    private static Truth addressTypes(ByteBuffer info, Trial trial) {
        int flags = info.getInt(4);
        if (!trial.packet.isForwarded() || (flags & ~3) != 0) {
            return Truth.MAYBE;
        }
        return admitsUnicast(info.getChar(0), (flags & 1) != 0).and(admitsUnicast(info.getChar(2), (flags & 2) != 0));
    }

    private static Truth admitsUnicast(int types, boolean inverted) {
        return types == 0
                ? Truth.YES
                : Truth.of((types & (1 << RTN_UNICAST)) != 0).invertedIf(inverted);
    }

    /** The type, and whether the match is inverted. */
    private static Truth frameType(ByteBuffer info, Trial trial) {
        return trial.packet
                .frameType()
                .isEqualTo(new byte[] {(byte) info.getInt(0)})
                .invertedIf(info.getInt(4) != 0);
    }

    /** The ends of the source's range (0) and of the destination's (1), then bits that ask for each and invert it. */
    private static Truth inRange(ByteBuffer info, int which, Trial trial) {
        int flags = info.get(IPRANGE_BYTES - 1) >> which;
        Bits address = trial.packet.address(which == 0);
        return (flags & 0x01) == 0
                ? Truth.YES
                : address.isAtLeast(bytes(info, 32 * which, 16))
                        .and(address.isAtMost(bytes(info, 32 * which + 16, 16)))
                        .invertedIf((flags & 0x10) != 0);
    }

    /** The last two bytes say which tests are inverted, and which are made. A routed packet is not bridged. */
    private static Truth physdev(ByteBuffer info) {
        int demanded = info.get(PHYSDEV_BYTES - 1) & ~info.get(PHYSDEV_BYTES - 2);
        return (demanded & XT_PHYSDEV_OP_BRIDGED) != 0 ? Truth.NO : Truth.MAYBE;
    }

    static byte[] bytes(ByteBuffer struct, int offset, int length) {
        byte[] bytes = new byte[length];
        struct.get(offset, bytes);
        return bytes;
    }
}
