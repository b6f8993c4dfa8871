package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;

/** How values are spelled in logs, tables, JSON and metrics. */
final class Names {
    private Names() {}

    static String of(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    static String join(String separator, Collection<?> values) {
        StringJoiner joined = new StringJoiner(separator);
        for (Object value : values) {
            joined.add(value.toString());
        }
        return joined.toString();
    }

    static String version() {
        try (InputStream in = Objects.requireNonNull(Names.class.getResourceAsStream("version.txt"))) {
            return new String(in.readAllBytes(), UTF_8).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
