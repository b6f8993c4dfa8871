package org.starmesh.daemon;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.starmesh.daemon.text.Names;

/**
 * A request on the control socket: one line, such as {@code starmesh/1 routes json}. The reply is {@code ok LENGTH} or
 * {@code failed LENGTH}, a newline and that many bytes, or else {@code error TEXT} and a newline.
 *
 * @param subject the name of a {@link Report} or a {@link Verb}
 * @param arguments only {@link Verb#STATION} has any
 */
record Query(String subject, Format format, List<String> arguments) {
    static final String PROTOCOL = "starmesh/1";
    static final String OK = "ok ";
    static final String FAILED = "failed ";
    static final String ERROR = "error ";
    static final int MAX_BYTES = 256;
    static final int MAX_REPLY_BYTES = 128 << 20;
    static final String TOO_LARGE = "the reply is larger than " + (MAX_REPLY_BYTES >> 20) + " MB";

    Query(String subject, Format format) {
        this(subject, format, List.of());
    }

    Query(Report report, Format format) {
        this(Names.of(report), format);
    }

    Query(Verb verb, Format format) {
        this(Names.of(verb), format);
    }

    static Optional<Query> parse(String line) {
        String[] words = line.strip().split(" ", -1);
        if (words.length < 3
                || (words.length > 3 && !words[1].equals(Names.of(Verb.STATION)))
                || !words[0].equals(PROTOCOL)) {
            return Optional.empty();
        }
        return Names.find(Format.values(), words[2])
                .filter(format -> format != Format.DOT || words[1].equals(Names.of(Report.TOPOLOGY)))
                .map(format -> new Query(
                        words[1],
                        format,
                        Arrays.stream(words)
                                .skip(3)
                                .filter(word -> !word.isEmpty())
                                .toList()));
    }

    String line() {
        return PROTOCOL + " " + subject + " " + Names.of(format)
                + arguments.stream().map(word -> " " + word).collect(Collectors.joining()) + "\n";
    }
}
