package org.starmesh.map.format;

import java.util.List;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.JsonValue;
import org.starmesh.text.input.Values;

/** Reads costs that are expected transmission counts. */
final class Etx {
    /** Older releases of olsrd write ETX in units of 1/1024. */
    private static final double OLSRD_UNIT = 1024;
    /** What olsrd gives a broken link. */
    private static final double BROKEN = 4096;

    private Etx() {}

    static double read(String text, double min) throws Failure {
        return Decimals.decimal(text, "an ETX cost", min, 1e12);
    }

    static boolean isInfinite(String text) {
        return Values.folded(text).startsWith("inf");
    }

    /** The cost of a perfect link. No file names it, but in the smaller unit most costs are huge. */
    static double olsrdUnit(List<JsonValue> links, String member) {
        long large = links.stream()
                .map(link -> link.get(member).text())
                .filter(cost -> Decimals.isNumber(cost) && Double.parseDouble(cost) >= OLSRD_UNIT)
                .count();
        return 2 * large > links.size() ? OLSRD_UNIT : 1;
    }

    /** ETX is 1 over the product of both directions' deliveries, which are taken to be equal. */
    static double delivery(double etx) {
        return etx >= BROKEN ? 0 : 1 / Math.sqrt(Math.max(1, etx));
    }
}
