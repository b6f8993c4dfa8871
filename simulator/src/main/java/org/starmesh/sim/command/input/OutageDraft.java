package org.starmesh.sim.command.input;

import static org.starmesh.text.Names.quoted;

import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.map.NodeDirectory;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.UniformRange;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Decimals;

/**
 * A node, or the two ends of a link, that is to fail.
 *
 * @param written the ends, or one text that holds both with a comma between them
 */
public record OutageDraft(List<NodeName> written, long fromMillis, long untilMillis) {

    /** Reads {@code NODE@TIME} or {@code NODE,NODE@TIME}, where the time may be a range. */
    public static OutageDraft read(String text) throws Failure {
        int at = text.lastIndexOf('@');
        if (at < 1) {
            throw new Failure(
                    quoted(text) + " is not a failure",
                    "write NODE@SECONDS or NODE,NODE@SECONDS, such as 3@60 or 3,7@60-120");
        }
        String when = text.substring(at + 1);
        UniformRange time = Numbers.times(when, 0);
        return new OutageDraft(
                List.of(new NodeName(text.substring(0, at).strip(), "--fail")),
                Math.round(1000 * time.min()),
                Numbers.isRange(when) ? Math.round(1000 * time.max()) : Outage.PERMANENT);
    }

    Outage build(NodeDirectory directory, BiPredicate<Integer, Integer> mayLink, long runMillis) throws Failure {
        List<NodeName> ends = endsIn(directory);
        String where = ends.get(0).where() + ": ";
        int node = ends.get(0).numberIn(directory);
        OptionalInt peer = ends.size() == 1
                ? OptionalInt.empty()
                : OptionalInt.of(ends.get(1).numberIn(directory));
        if (peer.isPresent() && !mayLink.test(node, peer.getAsInt())) {
            throw new Failure(
                    where + quoted(ends.get(0).text()) + " and "
                            + quoted(ends.get(1).text()) + " have no link",
                    "name two neighbors");
        } else if (untilMillis <= fromMillis) {
            throw new Failure(where + "this failure does not end after it begins", "end it later, or give it no end");
        } else if (fromMillis >= runMillis) {
            throw new Failure(
                    where + "the run is over at " + Decimals.plain(runMillis / 1000.0) + " s, before this failure",
                    "make the run longer or the failure earlier");
        }
        return new Outage(node, peer, fromMillis, untilMillis);
    }

    /** A name may have commas of its own, so the text is split where that leaves two known nodes. */
    private List<NodeName> endsIn(NodeDirectory directory) {
        String text = written.get(0).text();
        if (written.size() > 1 || directory.knows(text) || !text.contains(",")) {
            return written;
        }
        int split = IntStream.range(0, text.length())
                .filter(i -> text.charAt(i) == ','
                        && directory.knows(text.substring(0, i))
                        && directory.knows(text.substring(i + 1)))
                .findFirst()
                .orElse(text.indexOf(','));
        return Stream.of(text.substring(0, split), text.substring(split + 1))
                .map(name -> new NodeName(name.strip(), written.get(0).where()))
                .toList();
    }
}
