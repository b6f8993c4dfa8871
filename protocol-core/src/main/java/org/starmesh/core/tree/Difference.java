package org.starmesh.core.tree;

import java.util.List;
import java.util.stream.Stream;
import org.starmesh.core.RouterId;

/**
 * What turns one report into another. A whole report is its difference from the empty one. Lists are sorted by id.
 *
 * @param removed the top router of each subtree that was lost
 * @param corrections all of the new report's, not only those that are new
 */
public record Difference(
        List<LinkState> links, List<RouterId> removed, List<LinkState> corrections, List<Announcement> announcements) {
    Stream<String> describe() {
        return Stream.of(
                        links.stream().map(link -> "link " + link.describe()),
                        removed.stream().map(router -> "removed " + router),
                        corrections.stream().map(link -> "correction " + link.describe()),
                        announcements.stream()
                                .map(each -> each.router() + " announces " + each.prefixes() + ", sequence "
                                        + each.sequence()))
                .flatMap(lines -> lines);
    }
}
