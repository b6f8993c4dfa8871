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

    /** Returns bit/s. A number without a unit is taken as Mbit/s. */
    public static long read(String text, long maxBitsPerSecond) throws Failure {
        Matcher parts = SPEED.matcher(Values.folded(text));
        // Letter case is ignored, but a capital B means bytes, and reading it as bits would be wrong by a factor of 8.
        if (!parts.matches() || text.contains("Bps") || text.contains("B/s")) {
            throw new Failure(
                    Names.quoted(text) + " is not a speed",
                    "give a number with the unit kbit/s, Mbit/s or Gbit/s, such as 50Mbit/s");
        }
        String prefix = parts.group(2) != null ? parts.group(2) : Objects.requireNonNullElse(parts.group(3), "m");
        double bits =
                Double.parseDouble(parts.group(1)) * Math.pow(1000, prefix.isEmpty() ? 0 : 1 + "kmgt".indexOf(prefix));
        if (bits < LinkSpeed.MIN_BITS_PER_SECOND || bits > maxBitsPerSecond) {
            throw new Failure(
                    Names.quoted(text) + " is out of range",
                    "give a speed from " + text(LinkSpeed.MIN_BITS_PER_SECOND) + " to " + text(maxBitsPerSecond)
                            + "; a bare number is in Mbit/s");
        }
        return Math.round(bits);
    }

    /** Writes a speed to three significant digits, such as "5.5 Mbit/s". */
    public static String text(long bitsPerSecond) {
        BigDecimal bits = new BigDecimal(bitsPerSecond).round(new MathContext(3));
        int power =
                Math.min(PREFIXES.size() - 1, (bits.toBigInteger().toString().length() - 1) / 3);
        return bits.movePointLeft(3 * power).stripTrailingZeros().toPlainString() + " " + PREFIXES.get(power) + "bit/s";
    }
}
