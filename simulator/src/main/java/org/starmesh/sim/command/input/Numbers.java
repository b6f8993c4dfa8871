package org.starmesh.sim.command.input;

import static org.starmesh.text.Names.quoted;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.sim.scenario.UniformRange;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.Durations;
import org.starmesh.text.input.Values;

/** Reads the numbers of a scenario, for flags and files alike. */
public final class Numbers {
    private static final int MAX_SECONDS = 7 * 24 * 3600;

    private static final Pattern RANGE = Pattern.compile("(.{0,80}[^eE ]) *- *(.{1,80})");

    private Numbers() {}

    static double rate(String text) throws Failure {
        return Decimals.decimal(text, "a rate in packets per second", 0.001, 100_000);
    }

    /** A {@linkplain Durations duration} of up to a week, in which a bare number means seconds. */
    static double seconds(String text, double min) throws Failure {
        return Durations.seconds(text, min, MAX_SECONDS);
    }

    static long millis(String text, double minSeconds) throws Failure {
        return Math.round(1000 * seconds(text, minSeconds));
    }

    /** Reads one time, or a range of two with a dash between them. */
    static UniformRange times(String text, double min) throws Failure {
        Matcher ends = RANGE.matcher(Values.folded(text));
        if (ends.matches()
                && Decimals.isNumber(ends.group(1))
                && Double.parseDouble(ends.group(1)) > 0
                && !Durations.isInSeconds(ends.group(2))) {
            // If the end is no duration at all, that is the mistake to name.
            seconds(ends.group(2), 0);
            throw new Failure(quoted(text) + " may start in seconds or not", "give both ends a unit, as in 1min-2min");
        }
        return between(text, each -> seconds(each, min));
    }

    static boolean isRange(String text) {
        return RANGE.matcher(text.strip()).matches();
    }

    /** Reads one number, or a range of two with a dash between them. */
    static UniformRange between(String text, Values.Reader<Double> each) throws Failure {
        Matcher ends = RANGE.matcher(text.strip());
        if (!ends.matches()) {
            return UniformRange.exactly(each.read(text));
        }
        UniformRange range = new UniformRange(each.read(ends.group(1)), each.read(ends.group(2)));
        if (range.min() > range.max()) {
            throw new Failure(quoted(text) + " runs backwards", "put the smaller number first");
        }
        return range;
    }

    public static BigDecimal rounded(double value, int decimals) {
        return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_UP);
    }
}
