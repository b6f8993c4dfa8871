package org.starmesh.daemon.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.text.Names;

/**
 * A request on the control socket: one line, such as {@code starmesh/1 routes json}. The reply is {@code ok LENGTH} or
 * {@code failed LENGTH}, a newline and that many bytes, or else {@code error TEXT} and a newline.
 *
 * <p>Arguments follow the format, in UTF-8 and with a space before each. One that is empty, has a space or a control
 * character, or begins with a slash is sent as a slash and its percent-encoded text. No interface, address or key
 * begins with a slash, so any other word stands for itself.
 *
 * @param subject the name of a {@link StatusReport} or a {@link ControlCommand}
 * @param arguments any text for the subjects in {@link #WITH_ARGUMENTS}; else none, or {@link #WHOLE}
 */
public record Request(String subject, Format format, List<String> arguments) {
    static final String PROTOCOL = "starmesh/1";
    public static final String OK = "ok ";
    public static final String FAILED = "failed ";
    public static final String ERROR = "error ";
    public static final int MAX_BYTES = 256;
    public static final int MAX_REPLY_BYTES = 128 << 20;
    public static final String TOO_LARGE = "the reply is larger than " + (MAX_REPLY_BYTES >> 20) + " MB";

    private static final Set<String> WITH_ARGUMENTS =
            Set.of(Names.of(ControlCommand.STATION), Names.of(StatusReport.ROUTES), Names.of(ControlCommand.TRACE));

    /** The one argument of {@code topology} and of {@code doctor}, which has them ask the whole mesh. */
    public static final String WHOLE = "whole";

    private static final Set<String> OF_WHOLE_MESH =
            Set.of(Names.of(StatusReport.TOPOLOGY), Names.of(ControlCommand.DOCTOR));
    private static final String ENCODED = "/";

    public Request(String subject, Format format) {
        this(subject, format, List.of());
    }

    public Request(StatusReport report, Format format) {
        this(Names.of(report), format);
    }

    public Request(ControlCommand verb, Format format) {
        this(Names.of(verb), format);
    }

    public static Optional<Request> parse(String line) {
        String[] words = line.strip().split(" ", -1);
        if (words.length < 3
                || (words.length > 3 && !WITH_ARGUMENTS.contains(words[1]) && !asksWholeMesh(words))
                || !words[0].equals(PROTOCOL)) {
            return Optional.empty();
        }
        List<String> arguments;
        try {
            arguments = Arrays.stream(words)
                    .skip(3)
                    .filter(word -> !word.isEmpty())
                    .map(Request::decoded)
                    .toList();
        } catch (IllegalArgumentException badEscape) {
            return Optional.empty();
        }
        return Names.find(Format.values(), words[2])
                .filter(format -> format != Format.DOT || words[1].equals(Names.of(StatusReport.TOPOLOGY)))
                .map(format -> new Request(words[1], format, arguments));
    }

    private static boolean asksWholeMesh(String[] words) {
        return words.length == 4 && OF_WHOLE_MESH.contains(words[1]) && words[3].equals(WHOLE);
    }

    private static String decoded(String word) {
        return word.startsWith(ENCODED) ? URLDecoder.decode(word.substring(1).replace("+", "%2B"), UTF_8) : word;
    }

    /** Other characters stay as they are, so that the longest name in any script fits in a request. */
    private static String encoded(String argument) {
        if (!argument.isEmpty()
                && !argument.startsWith(ENCODED)
                && argument.chars().noneMatch(Request::endsWord)) {
            return argument;
        }
        StringBuilder word = new StringBuilder(ENCODED);
        argument.codePoints()
                .forEach(each -> word.append(
                        each == '%' || endsWord(each)
                                ? HexFormat.of()
                                        .withPrefix("%")
                                        .formatHex(Character.toString(each).getBytes(UTF_8))
                                : Character.toString(each)));
        return word.toString();
    }

    private static boolean endsWord(int character) {
        return Character.isWhitespace(character) || Character.isISOControl(character);
    }

    public String line() {
        return PROTOCOL + " " + subject + " " + Names.of(format)
                + arguments.stream().map(each -> " " + encoded(each)).collect(Collectors.joining()) + "\n";
    }
}
