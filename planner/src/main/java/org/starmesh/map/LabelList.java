package org.starmesh.map;

import java.util.BitSet;
import java.util.List;

/** Lists nodes in full, on as many lines as that takes. */
public final class LabelList {
    private static final int MAX_COLUMNS = 100;
    private static final String INDENT = "\n     ";

    private LabelList() {}

    /** Returns the lead and the labels of the nodes. Lines break only between labels, which may hold spaces. */
    public static String wrapped(String lead, BitSet nodes, List<String> labels) {
        StringBuilder text = new StringBuilder(lead);
        int lineStart = 0;
        for (int node = nodes.nextSetBit(0); node >= 0; ) {
            String label = labels.get(node);
            if (text.length() - lineStart + label.length() + 2 > MAX_COLUMNS) {
                lineStart = text.length() + 1;
                text.append(INDENT);
            }
            text.append(' ').append(label);
            node = nodes.nextSetBit(node + 1);
            if (node >= 0) {
                text.append(',');
            }
        }
        return text.toString();
    }
}
