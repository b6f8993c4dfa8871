package org.starmesh.kernel.firewall;

import static org.starmesh.kernel.firewall.NftReader.number;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.sys.KernelException;

/** A set or map of nftables. */
final class NftSet {
    private static final int NFTA_SET_FLAGS = 3;
    private static final int NFTA_SET_KEY_LEN = 5;
    private static final int NFTA_SET_DESC = 9;
    private static final int NFTA_SET_DESC_CONCAT = 2;
    private static final int NFTA_SET_FIELD_LEN = 1;
    private static final int NFT_SET_INTERVAL = 0x4;
    private static final int NFTA_SET_ELEM_KEY = 1;
    private static final int NFTA_SET_ELEM_DATA = 2;
    private static final int NFTA_SET_ELEM_FLAGS = 3;
    private static final int NFTA_SET_ELEM_KEY_END = 10;
    private static final int NFT_SET_ELEM_INTERVAL_END = 0x1;
    private static final int NFT_SET_ELEM_CATCHALL = 0x2;

    private record Element(Function<Bits, Truth> holds, Optional<Ruleset.Verdict> verdict) {}

    private final int keyBytes;
    private final List<Integer> fieldBytes = new ArrayList<>();

    /** The catch-all, if there is one, comes last. */
    private final List<Element> elements = new ArrayList<>();

    NftSet(Attributes set, List<Attributes> listed) throws KernelException {
        keyBytes = NftSteps.length(set, NFTA_SET_KEY_LEN);
        for (Attributes field : set.nested(NFTA_SET_DESC).list(NFTA_SET_DESC_CONCAT)) {
            fieldBytes.add(NftSteps.length(field, NFTA_SET_FIELD_LEN));
        }
        if (fieldBytes.isEmpty()) {
            fieldBytes.add(keyBytes);
        }
        boolean hasIntervals = (number(set, NFTA_SET_FLAGS) & NFT_SET_INTERVAL) != 0;
        // An interval of one field ends before an element of its own, or with the greatest key if there is none.
        TreeSet<byte[]> ends = new TreeSet<>(Arrays::compareUnsigned);
        for (Attributes each : listed) {
            if ((number(each, NFTA_SET_ELEM_FLAGS) & NFT_SET_ELEM_INTERVAL_END) != 0) {
                ends.add(NftSteps.value(each, NFTA_SET_ELEM_KEY));
            }
        }
        List<Element> catchAll = new ArrayList<>();
        for (Attributes each : listed) {
            int flags = number(each, NFTA_SET_ELEM_FLAGS);
            Optional<Ruleset.Verdict> verdict = NftSteps.verdict(each.nested(NFTA_SET_ELEM_DATA));
            byte[] first = NftSteps.value(each, NFTA_SET_ELEM_KEY);
            if ((flags & NFT_SET_ELEM_CATCHALL) != 0) {
                catchAll.add(new Element(key -> Truth.YES, verdict));
            } else if (each.has(NFTA_SET_ELEM_KEY_END)) {
                byte[] last = NftSteps.value(each, NFTA_SET_ELEM_KEY_END);
                elements.add(new Element(key -> eachFieldBetween(key, first, last), verdict));
            } else if (!hasIntervals || fieldBytes.size() > 1) {
                elements.add(new Element(key -> key.isEqualTo(first), verdict));
            } else if ((flags & NFT_SET_ELEM_INTERVAL_END) == 0) {
                byte[] end = ends.higher(first);
                elements.add(new Element(
                        key -> key.isAtLeast(first)
                                .and(
                                        end == null
                                                ? Truth.YES
                                                : key.isAtLeast(end).invertedIf(true)),
                        verdict));
            }
        }
        elements.addAll(catchAll);
    }

    private Truth eachFieldBetween(Bits key, byte[] first, byte[] last) {
        Truth between = Truth.YES;
        int at = 0;
        for (int length : fieldBytes) {
            if (at > Math.min(first.length, last.length)) {
                return Truth.MAYBE;
            }
            Bits field = key.slice(at, length);
            between = between.and(field.isAtLeast(Arrays.copyOfRange(first, at, at + length)))
                    .and(field.isAtMost(Arrays.copyOfRange(last, at, at + length)));
            at += Attributes.aligned(length);
        }
        return between;
    }

    /** Whether the set holds the register's key. If asked to, it gives the trial each verdict that the key may have. */
    Truth lookUp(Trial trial, int register, boolean decides) {
        Bits key = trial.load(register, keyBytes);
        Truth found = Truth.NO;
        for (Element element : elements) {
            Truth holds = element.holds.apply(key);
            if (holds != Truth.NO) {
                found = holds;
                element.verdict.filter(verdict -> decides).ifPresent(trial::mayDecide);
            }
            if (holds == Truth.YES) {
                break;
            }
        }
        return found;
    }
}
