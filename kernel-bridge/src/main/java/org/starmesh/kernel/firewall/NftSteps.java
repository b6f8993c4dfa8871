package org.starmesh.kernel.firewall;

import static org.starmesh.kernel.firewall.NftReader.number;

import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.firewall.Ruleset.Step;
import org.starmesh.kernel.firewall.Ruleset.Verdict;
import org.starmesh.kernel.firewall.Ruleset.Verdict.Kind;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.sys.KernelException;

/** Translates the expressions of nftables. Each method names the attributes of its expression, which count from 1. */
final class NftSteps {
    static final int NF_DROP = 0;

    private static final int NFTA_EXPR_NAME = 1;
    private static final int NFTA_EXPR_DATA = 2;
    private static final int NFTA_DATA_VALUE = 1;
    private static final int NFTA_DATA_VERDICT = 2;
    private static final int NFTA_VERDICT_CODE = 1;
    private static final int NFTA_VERDICT_CHAIN = 2;
    private static final int NFTA_XT_NAME = 1;
    private static final int NFTA_XT_REVISION = 2;
    private static final int NFTA_XT_INFO = 3;
    private static final int NFTA_LIMIT_FLAGS = 5;
    private static final int NFTA_NAT_TYPE = 1;
    private static final int NFTA_OBJREF_IMM_TYPE = 1;
    private static final int NFT_OBJECT_COUNTER = 1;
    private static final int NFT_META_PROTOCOL = 1;
    private static final int NFT_META_MARK = 3;
    private static final int NFT_META_IIF = 4;
    private static final int NFT_META_OIF = 5;
    private static final int NFT_META_IIFNAME = 6;
    private static final int NFT_META_OIFNAME = 7;
    private static final int NFT_META_NFPROTO = 15;
    private static final int NFT_META_L4PROTO = 16;
    private static final int NFT_META_PKTTYPE = 19;
    private static final int NFT_CT_STATE = 0;
    private static final int NFT_CT_STATUS = 2;
    private static final int NFT_CT_MARK = 3;
    private static final int NFT_FIB_RESULT_ADDRTYPE = 3;
    private static final int NFTA_FIB_F_INTERFACES = 0x18;
    private static final int UNTRACKED = 0x40;
    private static final int IPS_DST_NAT = 0x20;
    private static final int MAX_VALUE_BYTES = 255;

    private static final Map<Integer, Kind> VERDICTS = Map.of(
            NF_DROP,
            Kind.DROP,
            1,
            Kind.ACCEPT,
            -1,
            Kind.CONTINUE,
            -2,
            Kind.CONTINUE,
            -3,
            Kind.JUMP,
            -4,
            Kind.GOTO,
            -5,
            Kind.RETURN);

    private NftSteps() {}

    static Step decode(Attributes expression, Function<String, Optional<NftSet>> sets) throws KernelException {
        Attributes data = expression.nested(NFTA_EXPR_DATA);
        return switch (expression.string(NFTA_EXPR_NAME).orElseThrow(Attributes::missing)) {
            case "immediate" -> immediate(data);
            case "meta" -> meta(data);
            case "ct" -> connection(data);
            case "fib" -> addressType(data);
            case "payload" -> payload(data);
            case "bitwise" -> bitwise(data);
            case "cmp" -> comparison(data);
            case "range" -> range(data);
            case "lookup" -> lookup(data, sets);
            case "match" ->
                XtSteps.match(
                        data.string(NFTA_XT_NAME).orElse(""),
                        number(data, NFTA_XT_REVISION),
                        data.value(NFTA_XT_INFO, 0).orElseThrow(Attributes::missing));
            case "target" -> XtSteps.target(data.string(NFTA_XT_NAME).orElse(""));
            case "counter", "log", "last", "flow_offload", "dup" -> Step.PASS;
            case "objref" -> number(data, NFTA_OBJREF_IMM_TYPE) == NFT_OBJECT_COUNTER ? Step.PASS : Step.UNKNOWN;
            // One packet is within any limit. The only flag asks for those that are over it.
            case "limit" -> number(data, NFTA_LIMIT_FLAGS) == 0 ? Step.PASS : trial -> Truth.NO;
            case "notrack" -> Trial::stopTracking;
            case "reject" -> Verdict.of(Kind.DROP);
            case "masq" -> Verdict.of(Kind.TRANSLATE_SOURCE);
            case "nat" -> Verdict.of(number(data, NFTA_NAT_TYPE) == 0 ? Kind.TRANSLATE_SOURCE : Kind.DIVERT);
            case "redir", "queue", "tproxy", "synproxy" -> Verdict.of(Kind.DIVERT);
            default -> Step.UNKNOWN;
        };
    }

    /** Destination register, data. */
    private static Step immediate(Attributes data) throws KernelException {
        Optional<Verdict> verdict = verdict(data.nested(2));
        int register = number(data, 1);
        Bits value = Bits.of(value(data, 2));
        return verdict.isPresent() ? verdict.get() : trial -> trial.store(register, value);
    }

    /** Destination register, key, source register. */
    private static Step meta(Attributes data) throws KernelException {
        int register = number(data, 1);
        int key = number(data, 2);
        if (data.has(3)) {
            return key == NFT_META_MARK ? Trial::setMark : Step.PASS;
        }
        return switch (key) {
            case NFT_META_PROTOCOL -> trial -> trial.store(register, Bits.ofShort(trial.packet.etherType()));
            case NFT_META_MARK -> trial -> trial.store(register, trial.mark());
            case NFT_META_IIF, NFT_META_OIF ->
                trial -> trial.store(
                        register,
                        Bits.ofInt(
                                trial.device(key == NFT_META_IIF)
                                        .map(NetDevice::index)
                                        .orElse(0),
                                0));
            case NFT_META_IIFNAME, NFT_META_OIFNAME ->
                trial -> trial.store(register, trial.deviceName(key == NFT_META_IIFNAME));
            case NFT_META_NFPROTO -> trial -> trial.store(register, Bits.ofByte(trial.packet.family()));
            case NFT_META_L4PROTO -> trial -> trial.store(register, Bits.ofByte(trial.packet.protocol()));
            case NFT_META_PKTTYPE -> trial -> trial.store(register, trial.packet.frameType());
            default -> Step.UNKNOWN;
        };
    }

    /** Destination register, key, direction, source register. */
    private static Step connection(Attributes data) throws KernelException {
        int register = number(data, 1);
        int key = number(data, 2);
        if (data.has(4)) {
            return key == NFT_CT_MARK ? Trial::setMark : Step.PASS;
        }
        return switch (key) {
            case NFT_CT_STATE ->
                trial -> {
                    int states = trial.possibleStates(UNTRACKED);
                    return trial.store(register, Bits.ofInt(states, states == Trial.NEW ? 0 : states));
                };
            // A packet that may have been redirected is not followed this far.
            case NFT_CT_STATUS -> trial -> trial.store(register, Bits.ofInt(0, ~IPS_DST_NAT));
            case NFT_CT_MARK -> trial -> trial.store(register, trial.mark());
            default -> Step.UNKNOWN;
        };
    }

    /** Destination register, what is asked, flags. */
    private static Step addressType(Attributes data) throws KernelException {
        int register = number(data, 1);
        boolean asksType = number(data, 2) == NFT_FIB_RESULT_ADDRTYPE && (number(data, 3) & NFTA_FIB_F_INTERFACES) == 0;
        return trial -> asksType && trial.packet.isForwarded()
                ? trial.store(register, Bits.ofInt(XtSteps.RTN_UNICAST, 0))
                : Step.UNKNOWN.apply(trial);
    }

    /** Destination register, header, offset, length, source register. */
    private static Step payload(Attributes data) throws KernelException {
        int register = number(data, 1);
        int offset = number(data, 3);
        int length = length(data, 4);
        if (data.has(5)) {
            return Step.PASS;
        }
        return switch (number(data, 2)) {
            case 1 ->
                trial -> trial.store(register, trial.packet.networkHeader().slice(offset, length));
            case 2 ->
                trial -> trial.store(register, trial.packet.transportHeader().slice(offset, length));
            default -> Step.UNKNOWN;
        };
    }

    /** Source register, destination register, length, mask, xor. Shifts and other operations have no mask. */
    private static Step bitwise(Attributes data) throws KernelException {
        int from = number(data, 1);
        int to = number(data, 2);
        int length = length(data, 3);
        byte[] mask = value(data, 4);
        byte[] xor = value(data, 5);
        return data.has(4) ? trial -> trial.store(to, trial.load(from, length).masked(mask, xor)) : Step.UNKNOWN;
    }

    /** Register, operator, data. The operators are {@code = != < <= > >=}. */
    private static Step comparison(Attributes data) throws KernelException {
        int register = number(data, 1);
        int operator = number(data, 2);
        byte[] other = value(data, 3);
        return trial -> {
            Bits value = trial.load(register, other.length);
            return switch (operator) {
                case 0, 1 -> value.isEqualTo(other).invertedIf(operator == 1);
                case 2, 5 -> value.isAtLeast(other).invertedIf(operator == 2);
                case 3, 4 -> value.isAtMost(other).invertedIf(operator == 4);
                default -> Truth.MAYBE;
            };
        };
    }

    /** Register, whether it is inverted, first value, last value. */
    private static Step range(Attributes data) throws KernelException {
        int register = number(data, 1);
        boolean inverted = number(data, 2) != 0;
        byte[] first = value(data, 3);
        byte[] last = value(data, 4);
        return trial -> {
            Bits value = trial.load(register, first.length);
            return value.isAtLeast(first).and(value.isAtMost(last)).invertedIf(inverted);
        };
    }

    /** Set, source register, destination register, the set's id, whether it is inverted. Register 0 is the verdict. */
    private static Step lookup(Attributes data, Function<String, Optional<NftSet>> sets) throws KernelException {
        NftSet set = sets.apply(data.string(1).orElse("")).orElse(null);
        int register = number(data, 2);
        boolean decides = data.has(3) && number(data, 3) == 0;
        boolean loads = data.has(3) && !decides;
        boolean inverted = number(data, 5) != 0;
        if (set == null) {
            return decides ? Verdict.of(Kind.DIVERT) : Step.UNKNOWN;
        }
        return trial -> {
            Truth found = set.lookUp(trial, register, decides);
            if (loads) {
                trial.forgetRegisters();
            }
            return found.invertedIf(inverted);
        };
    }

    static Optional<Verdict> verdict(Attributes data) throws KernelException {
        if (!data.has(NFTA_DATA_VERDICT)) {
            return Optional.empty();
        }
        Attributes verdict = data.nested(NFTA_DATA_VERDICT);
        return Optional.of(new Verdict(
                VERDICTS.getOrDefault(number(verdict, NFTA_VERDICT_CODE), Kind.DIVERT),
                verdict.string(NFTA_VERDICT_CHAIN).orElse("")));
    }

    static byte[] value(Attributes attributes, int type) throws KernelException {
        return NftReader.bytes(attributes.nested(type), NFTA_DATA_VALUE);
    }

    static int length(Attributes attributes, int type) throws KernelException {
        int length = number(attributes, type);
        if (length < 0 || length > MAX_VALUE_BYTES) {
            throw KernelException.malformed("a firewall rule has a value of " + length + " bytes");
        }
        return length;
    }
}
