package org.starmesh.core.tree;

import java.util.List;
import org.starmesh.core.RouterId;

/**
 * What turns one report into another. A whole report is its difference from the empty one. Lists are sorted by id.
 *
 * @param removed the top router of each subtree that was lost
 * @param corrections all of the new report's, not only those that are new
 */
public record Difference(
        List<LinkState> links, List<RouterId> removed, List<LinkState> corrections, List<Announcement> announcements) {}
