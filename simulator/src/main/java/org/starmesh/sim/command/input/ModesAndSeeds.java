package org.starmesh.sim.command.input;

import static org.starmesh.text.Names.quoted;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Spelling;
import org.starmesh.text.input.Values;

/** Reads which modes and seeds are to be run. */
public final class ModesAndSeeds {
    static final int MAX_RUNS = 10_000;

    private static final Pattern SEEDS = Pattern.compile("(-?\\d{1,18})(?: *- *(\\d{1,18}))?");

    private ModesAndSeeds() {}

    /** Reads the name of one mode, or "all". */
    public static List<SimulatedMode> modes(String text) throws Failure {
        List<SimulatedMode> named = SimulatedMode.all().stream()
                .filter(mode -> List.of(mode.label(), "all").contains(Values.folded(text)))
                .toList();
        if (named.isEmpty()) {
            throw new Failure(
                    "unknown mode " + quoted(text),
                    Spelling.suggest(
                            text,
                            SimulatedMode.all().stream()
                                    .map(SimulatedMode::label)
                                    .toList()));
        }
        return named;
    }

    /** A range of seeds, with both ends included. */
    public record Seeds(long first, long last) {}

    /** Reads one seed, or a range of them. */
    public static Seeds seeds(String text) throws Failure {
        Matcher ends = SEEDS.matcher(text.strip());
        if (ends.matches()) {
            long first = Long.parseLong(ends.group(1));
            long last = ends.group(2) == null ? first : Long.parseLong(ends.group(2));
            if (first <= last && last - first < MAX_RUNS) {
                return new Seeds(first, last);
            }
        }
        throw new Failure(
                quoted(text) + " is not a seed",
                "give a whole number, or a range like 1-10 of at most " + MAX_RUNS + " seeds");
    }

    public static List<SimulatedMode> eachMode(List<List<SimulatedMode>> lists) {
        return lists.stream().flatMap(List::stream).distinct().toList();
    }

    /** Leaves out repeated seeds, which would make a confidence interval look narrower than it is. */
    public static List<Long> eachSeed(List<Seeds> ranges) throws Failure {
        if (ranges.stream().mapToLong(range -> range.last() - range.first() + 1).sum() > MAX_RUNS) {
            throw new Failure("that is over " + MAX_RUNS + " seeds", "give fewer");
        }
        return ranges.stream()
                .flatMapToLong(range -> LongStream.rangeClosed(range.first(), range.last()))
                .distinct()
                .boxed()
                .toList();
    }
}
