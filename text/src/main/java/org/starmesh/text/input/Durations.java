package org.starmesh.text.input;

import static org.starmesh.text.Names.quoted;

import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.text.Failure;

/**
 * Durations, as every command and file of the project reads and writes them.
 *
 * <p>A duration is a number and a unit, or several such terms with the largest unit first: {@code 500ms}, {@code 1.5
 * s}, {@code 1h 30min}. The units are ms, s, min (or m), h and d, in any letter case. The simulator and the lab also
 * take a bare number, as seconds. The daemon does not, because its timers range from milliseconds to hours.
 */
public final class Durations {
    private static final long SECOND = 1000;
    private static final long MINUTE = 60 * SECOND;
    private static final long HOUR = 60 * MINUTE;
    private static final long DAY = 24 * HOUR;

    private static final Map<String, Long> UNIT_MILLIS =
            Map.of("ms", 1L, "s", SECOND, "m", MINUTE, "min", MINUTE, "h", HOUR, "d", DAY);

    /** Signs and exponents are for the numbers that programs write, as in the simulator's movement files. */
    private static final String NUMBER = "[+-]?(?:\\d++(?:\\.\\d*+)?|\\.\\d++)(?:e[+-]?\\d{1,3})?";

    private static final Pattern TERM = Pattern.compile("(" + NUMBER + ") *(ms|min|[smhd]) *");
    private static final Pattern IN_SECONDS = Pattern.compile("(" + NUMBER + ") *s?");

    private Durations() {}

    /** Reads a duration that must have a unit, and rounds it to milliseconds. Both limits are inclusive. */
    public static long millis(String text, long minMillis, long maxMillis) throws Failure {
        double exact = sumOfTerms(Values.folded(text), 1);
        if (Double.isNaN(exact)) {
            throw malformed(text, "a number", minMillis, maxMillis);
        }
        long millis = Math.round(exact);
        if (exact < 0 || millis < minMillis || millis > maxMillis) {
            throw outOfRange(text, minMillis, maxMillis);
        }
        return millis;
    }

    /** Reads a duration in which a bare number means seconds. Both limits are inclusive. */
    public static double seconds(String text, double minSeconds, double maxSeconds) throws Failure {
        String folded = Values.folded(text);
        Matcher plain = IN_SECONDS.matcher(folded);
        double seconds = plain.matches() ? Double.parseDouble(plain.group(1)) : sumOfTerms(folded, SECOND);
        long minMillis = Math.round(minSeconds * SECOND);
        long maxMillis = Math.round(maxSeconds * SECOND);
        if (Double.isNaN(seconds)) {
            throw malformed(text, "a number of seconds, or a number", minMillis, maxMillis);
        }
        if (seconds < minSeconds || seconds > maxSeconds) {
            throw outOfRange(text, minMillis, maxMillis);
        }
        return seconds;
    }

    /** Like {@link #seconds}, but refuses a fraction of a second. */
    public static int wholeSeconds(String text, int minSeconds, int maxSeconds) throws Failure {
        long millis = Math.round(SECOND * seconds(text, minSeconds, maxSeconds));
        if (millis % SECOND != 0) {
            throw new Failure(quoted(text) + " is not a whole number of seconds", "round it");
        }
        return (int) (millis / SECOND);
    }

    /** Whether the text is a bare number, or a number with the unit s. */
    public static boolean isInSeconds(String text) {
        return IN_SECONDS.matcher(Values.folded(text)).matches();
    }

    /** Writes the duration exactly, in the largest unit that divides it. The readers above take the result. */
    public static String text(long millis) {
        for (String unit : new String[] {"d", "h", "min"}) {
            if (millis != 0 && millis % unitMillis(unit) == 0) {
                return millis / unitMillis(unit) + unit;
            }
        }
        return millis % SECOND == 0 ? millis / SECOND + "s" : millis + "ms";
    }

    /** Returns the sum in multiples of {@code resultUnitMillis}, or NaN if the text breaks the grammar. */
    private static double sumOfTerms(String text, long resultUnitMillis) {
        Matcher term = TERM.matcher(text);
        long previousUnit = Long.MAX_VALUE;
        double sum = 0;
        int position = 0;
        do {
            if (!term.region(position, text.length()).lookingAt()) {
                return Double.NaN;
            }
            long unit = unitMillis(term.group(2));
            // Only the first term may have a sign: "1h-30min" is a range or a mistake, not a difference.
            if (unit >= previousUnit || (position > 0 && !Character.isDigit(text.charAt(position)))) {
                return Double.NaN;
            }
            sum += Double.parseDouble(term.group(1)) * ((double) unit / resultUnitMillis);
            previousUnit = unit;
            position = term.end();
        } while (position < text.length());
        return text.startsWith("-") && sum > 0 ? -sum : sum;
    }

    private static long unitMillis(String unit) {
        return Objects.requireNonNull(UNIT_MILLIS.get(unit));
    }

    private static Failure malformed(String text, String wanted, long minMillis, long maxMillis) {
        return new Failure(
                quoted(text) + " is not a duration",
                "give " + wanted + " with the unit ms, s, min, h or d, " + range(minMillis, maxMillis) + ", such as \""
                        + text(maxMillis) + "\"");
    }

    private static Failure outOfRange(String text, long minMillis, long maxMillis) {
        return new Failure(quoted(text) + " is out of range", "give a duration " + range(minMillis, maxMillis));
    }

    private static String range(long minMillis, long maxMillis) {
        return "from " + text(minMillis) + " to " + text(maxMillis);
    }
}
