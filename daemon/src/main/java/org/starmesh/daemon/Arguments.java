package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetSocketAddress;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import picocli.CommandLine.ParseResult;

/** Turns the words of {@code run} into options, or says what is wrong with them. */
final class Arguments {
    private static final int MAX_INTERFACE_NAME_BYTES = 15;

    private Arguments() {}

    static Config runOptions(ParseResult given) throws Failure {
        List<String> names = given.matchedPositionalValue(0, List.of());
        Mode mode = mode(given.matchedOptionValue("--mode", Mode.STAR.label()));
        double drift = Settings.DEFAULT_DRIFT;
        if (given.hasMatchedOption("--drift")) {
            if (mode != Mode.STAR) {
                throw new Failure("--drift means nothing in mode " + mode.label(), "leave it out, or use --mode star");
            }
            drift = drift(given.matchedOptionValue("--drift", ""));
        }
        Config.Builder config = new Config.Builder();
        config.interfaces = interfaces(names).stream().map(NamePattern::new).toList();
        config.mode = mode;
        config.drift = drift;
        config.stateDirectory = path(given, "--state-dir", Config.DEFAULT_STATE_DIRECTORY);
        config.socket = socket(given);
        if (given.hasMatchedOption("--metrics")) {
            config.metrics = metrics(given.matchedOptionValue("--metrics", ""));
        }
        return config.build();
    }

    static Path socket(ParseResult given) throws Failure {
        return path(given, "--socket", Config.DEFAULT_SOCKET);
    }

    static String modeNames() {
        return Names.join(", ", Arrays.stream(Mode.values()).map(Mode::label).toList());
    }

    private static List<String> interfaces(List<String> names) throws Failure {
        if (names.isEmpty()) {
            throw new Failure("no interface was named", "give at least one, as in: starmesh run mesh0");
        }
        for (String name : names) {
            if (!isInterfaceName(name)) {
                throw new Failure(
                        "'" + name + "' cannot be the name of an interface",
                        "give a name that 'ip link' lists: at most 15 bytes, with no slash, colon or space");
            }
        }
        return List.copyOf(new LinkedHashSet<>(names));
    }

    private static boolean isInterfaceName(String name) {
        return !List.of("", ".", "..", "all", "default").contains(name)
                && name.getBytes(UTF_8).length <= MAX_INTERFACE_NAME_BYTES
                && name.chars().noneMatch(each -> each <= ' ' || each == '/' || each == ':');
    }

    private static Mode mode(String name) throws Failure {
        return Mode.named(name)
                .orElseThrow(() -> new Failure("unknown mode '" + name + "'", "choose one of " + modeNames()));
    }

    private static double drift(String text) throws Failure {
        if (text.equalsIgnoreCase("off")) {
            return Double.POSITIVE_INFINITY;
        }
        if (!text.matches("\\d{1,9}(\\.\\d+)?") || Double.parseDouble(text) < 1) {
            throw new Failure("'" + text + "' is not a drift factor", "give a number from 1 up, such as 1.5, or off");
        }
        return Double.parseDouble(text);
    }

    private static Path path(ParseResult given, String option, Path byDefault) throws Failure {
        String text = given.matchedOptionValue(option, byDefault.toString());
        if (text.isEmpty()) {
            throw new Failure(option + " is empty", "give a path, such as " + byDefault);
        }
        try {
            return Path.of(text);
        } catch (InvalidPathException e) {
            throw new Failure(option + " '" + text + "' cannot be spelled in this locale", "set LC_ALL=C.UTF-8");
        }
    }

    private static Optional<InetSocketAddress> metrics(String text) throws Failure {
        if (text.equalsIgnoreCase("off")) {
            return Optional.empty();
        }
        Matcher parts = Pattern.compile("(\\[[^]]+]|[^:]+):(\\d{1,5})").matcher(text);
        int port = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
        if (port < 1 || port > 0xffff) {
            throw new Failure(
                    "--metrics '" + text + "' is not HOST:PORT with a port from 1 to 65535",
                    "write it like 127.0.0.1:61269 or [::1]:61269, or say off");
        }
        InetSocketAddress address = new InetSocketAddress(parts.group(1), port);
        if (address.isUnresolved()) {
            throw new Failure(
                    "--metrics names the unknown host '" + parts.group(1) + "'", "give an address of this node");
        }
        return Optional.of(address);
    }
}
