package org.starmesh.kernel.firewall;

import java.util.List;

/** Where the kernel shows a packet to the firewall. */
public enum Hook {
    PREROUTING,
    INPUT,
    FORWARD,
    OUTPUT,
    POSTROUTING;

    static final List<Hook> BY_NUMBER = List.of(PREROUTING, INPUT, FORWARD, OUTPUT, POSTROUTING);

    public boolean knowsInput() {
        return this == PREROUTING || this == INPUT || this == FORWARD;
    }

    public boolean knowsOutput() {
        return this != PREROUTING && this != INPUT;
    }
}
