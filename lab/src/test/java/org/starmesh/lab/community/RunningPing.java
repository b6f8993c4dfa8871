package org.starmesh.lab.community;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Namespace;

/** One ping process that keeps running, with five echo requests a second. */
record RunningPing(ChildProcess process) implements AutoCloseable {
    private static final Pattern ANSWER = Pattern.compile("bytes from .* icmp_seq=(\\d+) ");

    static RunningPing start(Namespace client, String source, String target) {
        return new RunningPing(client.start(List.of("ping", "-n", "-i", "0.2", "-I", source, target)));
    }

    /** The numbers of the requests that have been answered so far. */
    List<Integer> answered() {
        return ANSWER.matcher(process.out())
                .results()
                .map(answer -> Integer.parseInt(answer.group(1)))
                .toList();
    }

    /** The most requests in a row that went unanswered, between two answers from the given one on. */
    int longestGapSince(int answers) {
        List<Integer> numbers = answered();
        return IntStream.range(Math.max(1, answers), numbers.size())
                .map(index -> numbers.get(index) - numbers.get(index - 1) - 1)
                .max()
                .orElseThrow();
    }

    @Override
    public void close() {
        process.process().destroy();
    }
}
