package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.starmesh.daemon.Names.quoted;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.core.LinkType;
import org.starmesh.core.modes.Mode;

/** Reads single values, for flags and the file alike, or says what is wrong and what would be right. */
final class Values {
    static final int MOST_PORT = 0xffff;

    private static final int MOST_INTERFACE_NAME_BYTES = 15;
    private static final int LOCAL_TABLE = 255;
    private static final int MOST_PROTOCOL = 255;

    /** The makers of routes that an operator may name, with their numbers in linux/rtnetlink.h. */
    private static final Map<String, Integer> PROTOCOLS = Map.of(
            "kernel", 2, "boot", 3, "static", 4, "ra", 9, "zebra", 11, "bird", 12, "dhcp", 16, "babel", 42, "bgp", 186,
            "ospf", 188);

    interface Reader<T> {
        T read(String text) throws Failure;
    }

    private Values() {}

    static List<String> modeNames() {
        return Arrays.stream(Mode.values()).map(Mode::label).toList();
    }

    static Mode mode(String text) throws Failure {
        return Mode.named(text.strip())
                .orElseThrow(() -> new Failure("unknown mode " + quoted(text), Spelling.suggest(text, modeNames())));
    }

    static LinkType linkType(String text) throws Failure {
        List<String> names = Arrays.stream(LinkType.values()).map(Names::of).toList();
        if (!names.contains(folded(text))) {
            throw new Failure("unknown type " + quoted(text), Spelling.suggest(text, names));
        }
        return LinkType.valueOf(text.strip().toUpperCase(Locale.ROOT));
    }

    static double drift(String text) throws Failure {
        if (folded(text).equals("off")) {
            return Double.POSITIVE_INFINITY;
        }
        if (!text.matches("\\d{1,9}(\\.\\d+)?") || Double.parseDouble(text) < 1) {
            throw new Failure(quoted(text) + " is not a drift factor", "give a number from 1 up, such as 1.5, or off");
        }
        return Double.parseDouble(text);
    }

    static int whole(String text, String what, int least, int most) throws Failure {
        if (!text.matches("\\d{1,18}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
            throw new Failure(quoted(text) + " is not " + what, "give a whole number from " + least + " to " + most);
        }
        return Integer.parseInt(text);
    }

    static int port(String text) throws Failure {
        return whole(text, "a port", 1, MOST_PORT);
    }

    static int table(String text) throws Failure {
        int table = folded(text).equals("main")
                ? Config.Kernel.MAIN_TABLE
                : whole(text, "a routing table", 1, Integer.MAX_VALUE);
        if (table == LOCAL_TABLE) {
            throw new Failure("table 255 is the kernel's table of local addresses", "choose another; main is 254");
        }
        return table;
    }

    /** The daemon removes routes with its number that it does not want, so the number must be its alone. */
    static int ownProtocol(String text) throws Failure {
        int number = whole(text, "a route protocol for this daemon", 5, MOST_PROTOCOL);
        for (Map.Entry<String, Integer> taken : PROTOCOLS.entrySet()) {
            if (taken.getValue() == number) {
                throw new Failure(
                        "protocol " + number + " marks the routes of " + taken.getKey() + ", which would be removed",
                        "choose a number that nothing else uses, such as " + Config.Kernel.DEFAULT.protocol());
            }
        }
        return number;
    }

    static int protocol(String text) throws Failure {
        if (text.matches("-?\\d+")) {
            return whole(text, "a route protocol", 0, MOST_PROTOCOL);
        }
        Integer number = PROTOCOLS.get(folded(text));
        if (number == null) {
            throw new Failure(
                    quoted(text) + " is neither the number nor the name of a route protocol",
                    Spelling.suggest(text, new TreeSet<>(PROTOCOLS.keySet())));
        }
        return number;
    }

    static long millis(String text, long least, long most) throws Failure {
        String range = "from " + duration(least) + " to " + duration(most);
        Matcher parts = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?) *(ms|s|m|min)").matcher(folded(text));
        if (!parts.matches()) {
            throw new Failure(
                    quoted(text) + " is not a duration",
                    "give a number with the unit ms, s or min, " + range + ", such as \"" + duration(most) + "\"");
        }
        long unitMillis = switch (parts.group(2)) {
            case "ms" -> 1;
            case "s" -> 1000;
            default -> 60_000;
        };
        long millis = Math.round(Double.parseDouble(parts.group(1)) * unitMillis);
        if (millis < least || millis > most) {
            throw new Failure(quoted(text) + " is out of range", "give a duration " + range);
        }
        return millis;
    }

    private static String duration(long millis) {
        return millis % 1000 == 0 ? millis / 1000 + "s" : millis + "ms";
    }

    static NamePattern interfacePattern(String text) throws Failure {
        if (List.of("", ".", "..", "all", "default").contains(text)
                || text.replace("*", "").getBytes(UTF_8).length > MOST_INTERFACE_NAME_BYTES
                || text.chars().anyMatch(each -> each <= ' ' || each == '/' || each == ':')) {
            throw new Failure(
                    quoted(text) + " cannot be the name of an interface",
                    "give a name that 'ip link' lists, or a pattern like wlan*: at most 15 bytes, with no slash, colon"
                            + " or space");
        }
        if (text.contains("[") || text.contains("{")) {
            throw new Failure(quoted(text) + " is not a pattern that starmesh knows", "use only * and ? as wildcards");
        }
        return new NamePattern(text);
    }

    static Path path(String text) throws Failure {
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

    private static String folded(String text) {
        return text.strip().toLowerCase(Locale.ROOT);
    }
}
