package org.starmesh.core.star;

import java.util.Locale;

/** Why a router spoke. */
enum Rule {
    LORA_1,
    LORA_2,
    LORA_3,
    LORA_4,
    NEIGHBOR_IN_NEED,
    DRIFT,
    ORA,
    /** The whole report, by unicast. */
    NEW_NEIGHBOR,
    /** The answer to a neighbor that missed an update, by unicast. */
    REQUEST;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
