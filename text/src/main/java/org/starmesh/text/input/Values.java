package org.starmesh.text.input;

import static org.starmesh.text.Names.quoted;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.Mode;
import org.starmesh.text.Failure;
import org.starmesh.text.LogLevels;
import org.starmesh.text.Names;

/** Readers of single values, for flags and files alike. */
public final class Values {
    public static final int MAX_PORT = 0xffff;

    /** Turns the text of one value into its type, or throws with what is wrong and what would be right. */
    public interface Reader<T> {
        T read(String text) throws Failure;
    }

    private Values() {}

    public static List<String> modeNames() {
        return Arrays.stream(Mode.values()).map(Mode::label).toList();
    }

    /** For messages, such as "star or lvri". It loads the definition of every mode. */
    public static String modesWithDrift() {
        return String.join(
                " or ",
                Arrays.stream(Mode.values())
                        .filter(Mode::usesDrift)
                        .map(Mode::label)
                        .toList());
    }

    public static Mode mode(String text) throws Failure {
        return Mode.named(text.strip())
                .orElseThrow(() -> new Failure("unknown mode " + quoted(text), Spelling.suggest(text, modeNames())));
    }

    /** "off" gives infinity. */
    public static double drift(String text) throws Failure {
        if (folded(text).equals("off")) {
            return Double.POSITIVE_INFINITY;
        }
        if (!text.matches("\\d{1,9}(\\.\\d+)?") || Double.parseDouble(text) < 1) {
            throw new Failure(quoted(text) + " is not a drift factor", "give a number from 1 up, such as 1.5, or off");
        }
        return Double.parseDouble(text);
    }

    public static double costFactor(String text) throws Failure {
        double factor = text.matches("\\d{1,9}(\\.\\d+)?") ? Double.parseDouble(text) : 0;
        if (factor < 1 || factor > LinkTuning.MOST_COST_FACTOR) {
            throw new Failure(
                    quoted(text) + " is not a cost factor",
                    "give a number from 1 to " + LinkTuning.MOST_COST_FACTOR + ", such as 2.5");
        }
        return factor;
    }

    /** {@code what} completes the message "'x' is not ...", as "a port" does. Both limits are inclusive. */
    public static int whole(String text, String what, int min, int max) throws Failure {
        if (!text.matches("\\d{1,18}") || Long.parseLong(text) < min || Long.parseLong(text) > max) {
            throw new Failure(quoted(text) + " is not " + what, "give a whole number from " + min + " to " + max);
        }
        return Integer.parseInt(text);
    }

    /** Empty unless the text is four numbers up to 255, with dots between them and without leading zeros. */
    public static Optional<RouterId> routerId(String text) {
        if (!text.matches("\\d{1,3}(\\.\\d{1,3}){3}")) {
            return Optional.empty();
        }
        int bits = 0;
        for (String part : text.split("\\.", -1)) {
            bits = bits << 8 | Integer.parseInt(part);
        }
        return Optional.of(new RouterId(bits)).filter(id -> id.toString().equals(text));
    }

    public static int port(String text) throws Failure {
        return whole(text, "a port", 1, MAX_PORT);
    }

    /** A level, levels for single topics, or both: {@code warning,link=debug}. */
    public static LogLevels logLevels(String text) throws Failure {
        LogLevels.Level general = LogLevels.DEFAULT.general();
        Map<LogLevels.Topic, LogLevels.Level> byTopic = new EnumMap<>(LogLevels.Topic.class);
        for (String item : text.split(",", -1)) {
            int equals = item.indexOf('=');
            LogLevels.Level level = choice(item.substring(equals + 1), "log level", LogLevels.Level.values());
            if (equals < 0) {
                general = level;
            } else {
                byTopic.put(choice(item.substring(0, equals), "log topic", LogLevels.Topic.values()), level);
            }
        }
        return new LogLevels(general, byTopic);
    }

    /** The constant with that name, in any letter case. */
    public static <E extends Enum<E>> E choice(String text, String what, E[] choices) throws Failure {
        List<String> names = Arrays.stream(choices).map(Names::of).toList();
        return Names.find(choices, folded(text))
                .orElseThrow(() ->
                        new Failure("unknown " + what + " " + quoted(text), Spelling.suggest(folded(text), names)));
    }

    public static Path path(String text) throws Failure {
        if (text.isEmpty()) {
            throw new Failure("the path is empty", "give one");
        }
        if (text.strip().matches("\\p{XDigit}{64}")) {
            throw new Failure("this looks like a key, not a path", "put the key in a file, and name that file");
        }
        try {
            return Path.of(text);
        } catch (InvalidPathException e) {
            throw new Failure("the path " + quoted(text) + " cannot be spelled in this locale", "set LC_ALL=C.UTF-8");
        }
    }

    /** Strips, lowers and normalizes text for comparison. macOS may write an accent as a separate character. */
    public static String folded(String text) {
        String lower = text.strip().toLowerCase(Locale.ROOT);
        // ASCII is normal already, and an idle daemon need not load the normalizer's tables.
        for (int i = 0; i < lower.length(); i++) {
            if (lower.charAt(i) > 0x7f) {
                return Normalizer.normalize(lower, Normalizer.Form.NFC);
            }
        }
        return lower;
    }
}
