package org.starmesh.core.star;

import java.util.Locale;

/** Why a router spoke. */
enum TreeUpdateRule {
    LORA_1,
    LORA_2,
    LORA_3,
    LORA_4,
    NEIGHBOR_IN_NEED,
    DRIFT,
    ORA;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
