package org.starmesh.core.star;

import java.util.Locale;

/** Why a router sends a report. The labels name the update counters. */
enum TreeUpdateRule {
    /** A new destination, a newer announcement, or a change of the declined prefixes. */
    LORA_1,

    /** A destination is lost, or a neighbor offers one that lies behind a failed link. */
    LORA_2,

    /** A destination has no feasible neighbor, or its reported path may loop. */
    LORA_3,

    /** Data came from a neighbor that lies on the path to its destination. */
    LORA_4,

    /** A neighbor needs a path or a link state that this router has not reported. */
    NEIGHBOR_IN_NEED,

    /** The cost of a path differs from the reported one by more than the drift factor. */
    DRIFT,

    /** At a drift of 1: the tree has changed, or a neighbor's tree has an outdated link. */
    ORA;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
