package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Optional;

/**
 * A request on the control socket: one line, such as {@code starmesh/1 routes json}. The reply is {@code ok LENGTH}, a
 * newline and that many bytes, or {@code error TEXT} and a newline.
 */
record Query(Report report, boolean json) {
    static final String PROTOCOL = "starmesh/1";
    static final String OK = "ok ";
    static final String ERROR = "error ";
    static final int MAX_BYTES = 256;

    static Optional<Query> parse(String line) {
        String[] words = line.strip().split(" ", -1);
        if (words.length != 3
                || !words[0].equals(PROTOCOL)
                || !List.of("json", "text").contains(words[2])) {
            return Optional.empty();
        }
        return Report.named(words[1]).map(report -> new Query(report, words[2].equals("json")));
    }

    String line() {
        return PROTOCOL + " " + Names.of(report) + (json ? " json\n" : " text\n");
    }

    byte[] answer(Snapshot snapshot) {
        return json
                ? JsonReports.render(report, snapshot)
                : TextReports.render(report, snapshot).getBytes(UTF_8);
    }
}
