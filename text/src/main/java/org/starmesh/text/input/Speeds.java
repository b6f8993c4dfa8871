package org.starmesh.text.input;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.core.LinkSpeed;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/** Speeds, as operators write and read them. */
public final class Speeds {
    private static final List<String> PREFIXES = List.of("", "k", "M", "G", "T");
    private static final Pattern SPEED =
            Pattern.compile("(\\d{1,15}(?:\\.\\d{1,15})?) *(?:([kmgt])|([kmgt]?)(?:bits?(?:/s|/sec)?|bps|b/s))?");

    private Speeds() {}

    /** In bit/s. A bare number is in Mbit/s. */
    public static long read(String text, long mostBitsPerSecond) throws Failure {
        Matcher parts = SPEED.matcher(Values.folded(text));
        // Elsewhere letter case does not matter, but a capital B means bytes.
        if (!parts.matches() || text.contains("Bps") || text.contains("B/s")) {
            throw new Failure(
                    Names.quoted(text) + " is not a speed",
                    "give a number with the unit kbit/s, Mbit/s or Gbit/s, such as 50Mbit/s");
        }
        String prefix = parts.group(2) != null ? parts.group(2) : Objects.requireNonNullElse(parts.group(3), "m");
        double bits =
                Double.parseDouble(parts.group(1)) * Math.pow(1000, prefix.isEmpty() ? 0 : 1 + "kmgt".indexOf(prefix));
        if (bits < LinkSpeed.MIN_BITS_PER_SECOND || bits > mostBitsPerSecond) {
            throw new Failure(
                    Names.quoted(text) + " is out of range",
                    "give a speed from " + text(LinkSpeed.MIN_BITS_PER_SECOND) + " to " + text(mostBitsPerSecond)
                            + "; a bare number is in Mbit/s");
        }
        return Math.round(bits);
    }

    /** To three digits. */
    public static String text(long bitsPerSecond) {
        BigDecimal bits = new BigDecimal(bitsPerSecond).round(new MathContext(3));
        int power =
                Math.min(PREFIXES.size() - 1, (bits.toBigInteger().toString().length() - 1) / 3);
        return bits.movePointLeft(3 * power).stripTrailingZeros().toPlainString() + " " + PREFIXES.get(power) + "bit/s";
    }
}
