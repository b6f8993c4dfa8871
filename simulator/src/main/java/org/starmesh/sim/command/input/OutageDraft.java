package org.starmesh.sim.command.input;

import static org.starmesh.text.Names.quoted;

import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.UniformRange;
import org.starmesh.text.Failure;

/** A node, or the two ends of a link, that is to fail. */
public record OutageDraft(List<NodeName> ends, long fromMillis, long untilMillis) {

    /** Reads {@code NODE@TIME} or {@code NODE,NODE@TIME}, where the time may be a range. */
    public static OutageDraft read(String text) throws Failure {
        int at = text.lastIndexOf('@');
        List<NodeName> ends = Stream.of(text.substring(0, Math.max(0, at)).split(",", -1))
                .map(name -> new NodeName(name.strip(), "--fail"))
                .toList();
        if (at < 1 || ends.size() > 2) {
            throw new Failure(
                    quoted(text) + " is not a failure",
                    "write NODE@SECONDS or NODE,NODE@SECONDS, such as 3@60 or 3,7@60-120");
        }
        String when = text.substring(at + 1);
        UniformRange time = Numbers.times(when, 0);
        return new OutageDraft(
                ends,
                Math.round(1000 * time.min()),
                Numbers.isRange(when) ? Math.round(1000 * time.max()) : Outage.PERMANENT);
    }

    Outage build(NodeDirectory directory, BiPredicate<Integer, Integer> mayLink, long runMillis) throws Failure {
        String where = ends.get(0).where() + ": ";
        int node = directory.numberOf(ends.get(0));
        OptionalInt peer = ends.size() == 1 ? OptionalInt.empty() : OptionalInt.of(directory.numberOf(ends.get(1)));
        if (peer.isPresent() && !mayLink.test(node, peer.getAsInt())) {
            throw new Failure(
                    where + quoted(ends.get(0).text()) + " and "
                            + quoted(ends.get(1).text()) + " have no link",
                    "name two neighbors");
        } else if (untilMillis <= fromMillis) {
            throw new Failure(where + "this failure does not end after it begins", "end it later, or give it no end");
        } else if (fromMillis >= runMillis) {
            throw new Failure(
                    where + "the run is over at " + Numbers.plain(runMillis / 1000.0) + " s, before this failure",
                    "make the run longer or the failure earlier");
        }
        return new Outage(node, peer, fromMillis, untilMillis);
    }
}
