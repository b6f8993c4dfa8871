package org.starmesh.daemon.sim;

import static org.starmesh.daemon.text.Names.quoted;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.starmesh.daemon.text.Failure;
import org.starmesh.daemon.text.Spelling;
import org.starmesh.daemon.text.Values;
import org.starmesh.sim.Routing;

/** Reads which modes and seeds are to be run. */
final class Choices {
    static final int MOST_RUNS = 10_000;

    private static final Pattern SEEDS = Pattern.compile("(-?\\d{1,18})(?: *- *(\\d{1,18}))?");

    private Choices() {}

    /** The name of one mode, or "all". */
    static List<Routing> modes(String text) throws Failure {
        List<Routing> named = Routing.all().stream()
                .filter(mode -> List.of(mode.label(), "all").contains(Values.folded(text)))
                .toList();
        if (named.isEmpty()) {
            throw new Failure(
                    "unknown mode " + quoted(text),
                    Spelling.suggest(
                            text, Routing.all().stream().map(Routing::label).toList()));
        }
        return named;
    }

    /** One seed, or a range of them. */
    static List<Long> seeds(String text) throws Failure {
        Matcher ends = SEEDS.matcher(text.strip());
        if (ends.matches()) {
            long first = Long.parseLong(ends.group(1));
            long last = ends.group(2) == null ? first : Long.parseLong(ends.group(2));
            if (first <= last && last - first < MOST_RUNS) {
                return LongStream.rangeClosed(first, last).boxed().toList();
            }
        }
        throw new Failure(
                quoted(text) + " is not a seed",
                "give a whole number, or a range like 1-10 of at most " + MOST_RUNS + " seeds");
    }

    /** A repeated seed would make an interval look narrower than it is. */
    static <T> List<T> once(List<List<T>> lists) {
        return lists.stream().flatMap(List::stream).distinct().toList();
    }
}
