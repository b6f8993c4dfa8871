package org.starmesh.core.distance;

/** What the tests of DST and BEST take from their common paper. */
public final class SourceTracingPaper {
    /** The paper's network, rebuilt from its prose. docs/protocols/dst.md draws it. */
    public static final String SIX_NODES = "ab ae bc cd de df ef";

    private SourceTracingPaper() {}

    /** The rules under which a router sends a regular update, as opposed to a query or a reply. */
    public static String[] regularUpdateRules() {
        return new String[] {"lost_destination", "distance_increased", "new_destination", "path_check"};
    }
}
