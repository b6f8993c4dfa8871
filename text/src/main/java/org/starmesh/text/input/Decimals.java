package org.starmesh.text.input;

import static org.starmesh.text.Names.quoted;

import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.starmesh.text.Failure;

/** Reads and writes decimal numbers, as people and other programs spell them. */
public final class Decimals {
    private static final Pattern DECIMAL =
            Pattern.compile("[+-]?(\\d{1,30}(\\.\\d{0,40})?|\\.\\d{1,40})([eE][+-]?\\d{1,3})?");

    private Decimals() {}

    public static boolean isNumber(String text) {
        return DECIMAL.matcher(text.strip()).matches();
    }

    public static double decimal(String text, String what, double min, double max) throws Failure {
        double value = isNumber(text) ? Double.parseDouble(text) : Double.NaN;
        if (!(value >= min && value <= max)) {
            throw new Failure(
                    quoted(text) + " is not " + what, "give a number from " + plain(min) + " to " + plain(max));
        }
        return value;
    }

    public static double share(String text) throws Failure {
        return decimal(text, "a share", 0, 1);
    }

    public static double metres(String text) throws Failure {
        return decimal(text, "a length in metres", 1, 1_000_000);
    }

    /** Writes the number without an exponent and without trailing zeros. */
    public static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
