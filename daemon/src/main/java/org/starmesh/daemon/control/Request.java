package org.starmesh.daemon.control;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.text.Names;

/**
 * A request on the control socket: one line, such as {@code starmesh/1 routes json}. The reply is {@code ok LENGTH} or
 * {@code failed LENGTH}, a newline and that many bytes, or else {@code error TEXT} and a newline.
 *
 * @param subject the name of a {@link StatusReport} or a {@link ControlCommand}
 * @param arguments only {@link ControlCommand#STATION} has any
 */
public record Request(String subject, Format format, List<String> arguments) {
    static final String PROTOCOL = "starmesh/1";
    public static final String OK = "ok ";
    public static final String FAILED = "failed ";
    public static final String ERROR = "error ";
    public static final int MAX_BYTES = 256;
    public static final int MAX_REPLY_BYTES = 128 << 20;
    public static final String TOO_LARGE = "the reply is larger than " + (MAX_REPLY_BYTES >> 20) + " MB";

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
                || (words.length > 3 && !words[1].equals(Names.of(ControlCommand.STATION)))
                || !words[0].equals(PROTOCOL)) {
            return Optional.empty();
        }
        return Names.find(Format.values(), words[2])
                .filter(format -> format != Format.DOT || words[1].equals(Names.of(StatusReport.TOPOLOGY)))
                .map(format -> new Request(
                        words[1],
                        format,
                        Arrays.stream(words)
                                .skip(3)
                                .filter(word -> !word.isEmpty())
                                .toList()));
    }

    public String line() {
        return PROTOCOL + " " + subject + " " + Names.of(format)
                + arguments.stream().map(word -> " " + word).collect(Collectors.joining()) + "\n";
    }
}
