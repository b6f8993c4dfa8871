package org.starmesh.daemon.status;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/** Keeps one mistake that concerns thousands of prefixes from burying doctor's other findings. */
public final class FindingList {
    private static final int MAX_ALIKE = 10;

    private FindingList() {}

    /** A finding for each of the first few subjects. The last says how many were left out. */
    public static <T> List<Finding> of(Collection<T> subjects, Function<T, Finding> describe) {
        List<Finding> findings =
                new ArrayList<>(subjects.stream().limit(MAX_ALIKE).map(describe).toList());
        if (subjects.size() > MAX_ALIKE) {
            Finding last = findings.remove(MAX_ALIKE - 1);
            String more = " (and " + (subjects.size() - MAX_ALIKE) + " more like this)";
            findings.add(new Finding(last.check(), last.problem() + more, last.remedy()));
        }
        return findings;
    }
}
