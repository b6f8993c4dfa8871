package org.starmesh.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;

/** How values are spelled in logs, tables, JSON and metrics. */
public final class Names {
    /**
     * Read when the class is loaded: reading a resource opens its jar again, and an upgrade may have removed the jar by
     * then.
     */
    private static final String VERSION = resource(Names.class, "version.txt").strip();

    private static final int MAX_QUOTED_CHARS = 60;

    private Names() {}

    public static String of(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    /** The inverse of {@link #of}. */
    public static <E extends Enum<E>> Optional<E> find(E[] constants, String name) {
        return Arrays.stream(constants).filter(each -> of(each).equals(name)).findFirst();
    }

    public static String join(String separator, Collection<?> values) {
        StringJoiner joined = new StringJoiner(separator);
        for (Object value : values) {
            joined.add(value.toString());
        }
        return joined.toString();
    }

    /** Such as "1 route" or "3 routes". */
    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    public static String keys(int count, boolean acceptsUnsigned) {
        return count(count, "key") + ", unsigned packets are " + (acceptsUnsigned ? "accepted" : "refused");
    }

    /** Quotes the user's own input for an error message, shortened and with anything like a key hidden. */
    public static String quoted(String text) {
        return "'" + clipped(text, MAX_QUOTED_CHARS) + "'";
    }

    public static String clipped(String text, int maxChars) {
        String safe = Secrets.hide(text);
        return safe.length() <= maxChars ? safe : safe.substring(0, maxChars) + "...";
    }

    /** Quotes a word for the shell if it needs that, so that the operator can paste a suggested command. */
    public static String shellWord(String text) {
        return text.matches("[\\w./=@+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    public static String version() {
        return VERSION;
    }

    /** Reads a UTF-8 resource from the package of the given class. */
    public static String resource(Class<?> beside, String name) {
        try (InputStream in = Objects.requireNonNull(beside.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
