package org.starmesh.kernel.firewall;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.firewall.Ruleset.Step;
import org.starmesh.kernel.firewall.Ruleset.Verdict;
import org.starmesh.kernel.firewall.Ruleset.Verdict.Kind;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.sys.KernelException;

/**
 * Decodes a table of legacy iptables. Its entries follow one another, each with addresses and interfaces, then matches,
 * then a target. A user's chain begins with an entry that holds its name, and every chain ends with its policy.
 */
final class LegacyCodec {
    private static final int INFO_HOOKS = 32;
    private static final int INFO_STARTS = 36;
    private static final int INFO_POLICIES = 56;
    private static final int EXTENSION_BYTES = 32;
    private static final int DROP = -1;
    private static final int ACCEPT = -2;
    private static final int RETURN = -5;
    private static final int INVERT_IN = 0x01;
    private static final int INVERT_OUT = 0x02;
    private static final int INVERT_SOURCE = 0x08;
    private static final int INVERT_DESTINATION = 0x10;
    private static final int INVERT_FRAGMENT = 0x20;
    private static final int INVERT_PROTOCOL = 0x40;

    /** Where struct ipt_entry and struct ip6t_entry differ. The inverting bits follow the flags. */
    private record Layout(int addressBytes, int flags, int fragmentFlag, int gotoFlag, int targetOffset, int size) {}

    private static final Layout IPV4 = new Layout(4, 82, 0x01, 0x02, 88, 112);
    private static final Layout IPV6 = new Layout(16, 131, 0, 0x04, 140, 168);

    private final Layout layout;
    private final Map<Integer, ByteBuffer> entries = new LinkedHashMap<>();

    /** By the offset of their first rules. */
    private final Map<Integer, String> chainNames = new HashMap<>();

    private LegacyCodec(Layout layout) {
        this.layout = layout;
    }

    static Ruleset decode(LegacyReader.Image image) throws KernelException {
        LegacyCodec codec = new LegacyCodec(image.table().family() == IpAddresses.AF_INET ? IPV4 : IPV6);
        try {
            codec.split(image.entries());
            return codec.ruleset(image.table(), image.info());
        } catch (IndexOutOfBoundsException cutShort) {
            throw KernelException.malformed("a table of iptables is cut short");
        }
    }

    private void split(ByteBuffer table) {
        for (int at = 0; at < table.limit(); ) {
            ByteBuffer entry = Attributes.slice(table, at, table.getChar(at + layout.targetOffset + 2));
            ByteBuffer target = targetOf(entry);
            if (text(target, 2).equals("ERROR")) {
                chainNames.put(at + entry.limit(), text(target, EXTENSION_BYTES));
            } else {
                entries.put(at, entry);
            }
            at += entry.limit();
        }
    }

    private Ruleset ruleset(FirewallTable table, ByteBuffer info) {
        Ruleset ruleset = new Ruleset(table);
        for (int i = 0; i < Hook.BY_NUMBER.size(); i++) {
            Hook hook = Hook.BY_NUMBER.get(i);
            ByteBuffer policy =
                    (info.getInt(INFO_HOOKS) & (1 << i)) == 0 ? null : entries.get(info.getInt(INFO_POLICIES + 4 * i));
            if (policy != null) {
                chainNames.put(info.getInt(INFO_STARTS + 4 * i), hook.name());
                entries.remove(info.getInt(INFO_POLICIES + 4 * i));
                int priority = FirewallTable.OF_IPTABLES.getOrDefault(table.name(), 0);
                boolean drops = targetOf(policy).getInt(EXTENSION_BYTES) == DROP;
                ruleset.baseChains().add(new Ruleset.BaseChain(hook.name(), hook, priority, drops));
            }
        }
        String chain = "";
        for (Map.Entry<Integer, ByteBuffer> entry : entries.entrySet()) {
            chain = chainNames.getOrDefault(entry.getKey(), chain);
            List<Ruleset.Rule> rules = ruleset.rulesOf(chain);
            rules.add(new Ruleset.Rule(rules.size() + 1L, steps(entry.getValue())));
        }
        return ruleset;
    }

    private List<Step> steps(ByteBuffer entry) {
        ByteBuffer header = Attributes.slice(entry, 0, layout.size);
        List<Step> steps = new ArrayList<>(List.of(trial -> matchesHeader(header, trial)));
        for (int at = layout.size; at < entry.getChar(layout.targetOffset); ) {
            ByteBuffer match = Attributes.slice(entry, at, entry.getChar(at));
            ByteBuffer info = Attributes.slice(match, EXTENSION_BYTES, match.limit() - EXTENSION_BYTES);
            steps.add(XtSteps.match(text(match, 2), match.get(EXTENSION_BYTES - 1), info));
            at += match.limit();
        }
        ByteBuffer target = targetOf(entry);
        String name = text(target, 2);
        boolean isGoto = (header.get(layout.flags) & layout.gotoFlag) != 0;
        steps.add(name.isEmpty() ? verdict(target.getInt(EXTENSION_BYTES), isGoto) : XtSteps.target(name));
        return steps;
    }

    /** A verdict that is not negative is the offset at which to go on. A rule without a target names the next rule. */
    private Verdict verdict(int code, boolean isGoto) {
        String chain = chainNames.get(code);
        if (chain != null) {
            return new Verdict(isGoto ? Kind.GOTO : Kind.JUMP, chain);
        }
        return Verdict.of(
                switch (code) {
                    case DROP -> Kind.DROP;
                    case ACCEPT -> Kind.ACCEPT;
                    case RETURN -> Kind.RETURN;
                    default -> code < 0 ? Kind.DIVERT : Kind.CONTINUE;
                });
    }

    /** The source, the destination and their masks come first, then the two interfaces and theirs, then the protocol. */
    private Truth matchesHeader(ByteBuffer header, Trial trial) {
        int size = layout.addressBytes;
        int names = 4 * size;
        int inverted = header.get(layout.flags + 1);
        int protocol = header.getChar(names + 4 * Trial.NAME_BYTES);
        boolean onlyFragments =
                (header.get(layout.flags) & layout.fragmentFlag) != 0 && (inverted & INVERT_FRAGMENT) == 0;
        return matches(trial.packet.address(true), header, 0)
                .invertedIf((inverted & INVERT_SOURCE) != 0)
                .and(matches(trial.packet.address(false), header, size)
                        .invertedIf((inverted & INVERT_DESTINATION) != 0))
                .and(matches(trial.deviceName(true), header, names).invertedIf((inverted & INVERT_IN) != 0))
                .and(matches(trial.deviceName(false), header, names + Trial.NAME_BYTES)
                        .invertedIf((inverted & INVERT_OUT) != 0))
                .and(Truth.of(
                        protocol == 0 || (protocol == trial.packet.protocol()) == ((inverted & INVERT_PROTOCOL) == 0)))
                .and(Truth.of(!onlyFragments));
    }

    private static Truth matches(Bits field, ByteBuffer header, int at) {
        int size = field.length();
        return field.isEqualTo(XtSteps.bytes(header, at, size), XtSteps.bytes(header, at + 2 * size, size));
    }

    private ByteBuffer targetOf(ByteBuffer entry) {
        int at = entry.getChar(layout.targetOffset);
        return Attributes.slice(entry, at, entry.limit() - at);
    }

    private static String text(ByteBuffer struct, int at) {
        int length = 0;
        while (struct.get(at + length) != 0) {
            length++;
        }
        return new String(XtSteps.bytes(struct, at, length), StandardCharsets.UTF_8);
    }
}
