package org.starmesh.core.distance;

import java.util.Locale;

/** Why a router broadcasts its table unasked. */
enum TableUpdateRule {
    NEW_DESTINATION,
    LOST_DESTINATION,
    DISTANCE_INCREASED,
    PREFIXES_CHANGED,
    /** A data packet or a doubt has shown that a neighbor relies on a path which this router has left. */
    PATH_CHECK;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
