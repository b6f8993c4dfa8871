package org.starmesh.core.exchange;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.starmesh.core.wire.ByteWriter;

/** Joins the fragments of one delta. Memory grows with what has arrived, not with the total that a fragment claims. */
final class Reassembly {
    private static final int MAX_EARLY_FRAGMENTS = 32;

    private final ReportMessage.Span span;
    private final ByteWriter joined = new ByteWriter();
    private final NavigableMap<Integer, byte[]> early = new TreeMap<>();

    private int claimedBytes;

    Reassembly(ReportMessage.Span span) {
        this.span = span;
    }

    /** Returns whether the contiguous start of the delta has grown. */
    boolean add(ReportMessage.Fragment fragment) {
        int before = joined.size();
        if (fragment.span().equals(span)) {
            claimedBytes = Math.max(claimedBytes, fragment.totalBytes());
            early.put(fragment.offset(), fragment.bytes());
        }
        while (!early.isEmpty() && early.firstKey() <= joined.size()) {
            Map.Entry<Integer, byte[]> next = early.pollFirstEntry();
            int known = Math.min(next.getValue().length, joined.size() - next.getKey());
            joined.bytes(next.getValue(), known, next.getValue().length - known);
        }
        if (early.size() > MAX_EARLY_FRAGMENTS) {
            early.pollLastEntry();
        }
        return joined.size() > before;
    }

    ReportMessage.Span span() {
        return span;
    }

    int receivedBytes() {
        return joined.size();
    }

    /** The length of the whole delta, as its fragments state it. */
    int claimedBytes() {
        return claimedBytes;
    }

    int heldBytes() {
        return joined.size()
                + early.values().stream().mapToInt(bytes -> bytes.length).sum();
    }

    byte[] body() {
        return joined.toArray();
    }
}
