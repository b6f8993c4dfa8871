package org.starmesh.core.tree;

import java.util.List;
import java.util.stream.Stream;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.DetourChange;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.wire.PrefixChange;

/**
 * The changes that turn one {@link TreeReport} into another. Lists are sorted by router id.
 *
 * @param removed the top router of each subtree that was lost
 * @param corrections all the corrections of the new report, not only those that are new
 */
public record TreeDelta(
        List<LinkState> links,
        List<RouterId> removed,
        List<LinkState> corrections,
        List<Amendment> amendments,
        PrefixChange declined,
        DetourChange detours)
        implements Delta {
    /**
     * Changes a router's prefixes, starting from none if the older report has no announcement of that router. Sequence
     * 0 returns the router to its implied announcement.
     *
     * @param hasSources whether the announcement has or had source-specific prefixes. The first release must not see
     *     even its sequence number, or it would pass the announcement on as an empty one.
     */
    public record Amendment(RouterId router, long sequence, PrefixChange change, boolean hasSources) {
        public Amendment(RouterId router, long sequence, PrefixChange change) {
            this(router, sequence, change, false);
        }
    }

    /** A delta that changes no detour. */
    public TreeDelta(
            List<LinkState> links,
            List<RouterId> removed,
            List<LinkState> corrections,
            List<Amendment> amendments,
            PrefixChange declined) {
        this(links, removed, corrections, amendments, declined, DetourChange.NONE);
    }

    /** A delta that changes no prefixes. */
    public TreeDelta(List<LinkState> links, List<RouterId> removed, List<LinkState> corrections) {
        this(links, removed, corrections, List.of(), PrefixChange.NONE);
    }

    @Override
    public byte[] encode(RouterId sender) {
        return TreeDeltaCodec.encode(sender, this);
    }

    @Override
    public Stream<String> describe() {
        return Stream.of(
                        links.stream().map(link -> "link " + link.describe()),
                        removed.stream().map(router -> "removed " + router),
                        corrections.stream().map(link -> "correction " + link.describe()),
                        amendments.stream()
                                .map(each -> each.router() + " announces "
                                        + each.change().describe() + ", sequence " + each.sequence()),
                        declined.equals(PrefixChange.NONE)
                                ? Stream.<String>of()
                                : Stream.of("declines " + declined.describe()),
                        detours.describe())
                .flatMap(lines -> lines);
    }
}
