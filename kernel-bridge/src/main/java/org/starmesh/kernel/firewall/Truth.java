package org.starmesh.kernel.firewall;

/** Whether a rule's condition holds. */
enum Truth {
    NO,
    MAYBE,
    YES;

    static Truth of(boolean holds) {
        return holds ? YES : NO;
    }

    Truth and(Truth other) {
        return compareTo(other) < 0 ? this : other;
    }

    Truth invertedIf(boolean inverted) {
        return !inverted || this == MAYBE ? this : of(this == NO);
    }
}
