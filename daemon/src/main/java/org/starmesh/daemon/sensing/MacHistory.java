package org.starmesh.daemon.sensing;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.kernel.MacAddress;

/** From which MAC addresses one peer's control frames have come, and when. */
final class MacHistory {
    /** Longer than the pause between two hellos. */
    private static final long MEMORY_MILLIS = 60_000;

    private @Nullable MacAddress current;
    private @Nullable MacAddress former;
    private long sinceMillis;
    private long heardMillis;
    private long returnedMillis = -MEMORY_MILLIS;

    void heard(MacAddress mac, long nowMillis) {
        boolean continues = nowMillis - heardMillis < MEMORY_MILLIS;
        if (!mac.equals(current)) {
            // A peer may get a new MAC address at any time. It takes two of them for the old one to come back.
            boolean alternates = mac.equals(former) && nowMillis - sinceMillis < MEMORY_MILLIS;
            returnedMillis = alternates ? nowMillis : returnedMillis;
            former = current;
            current = mac;
            sinceMillis = nowMillis;
        } else if (!continues) {
            sinceMillis = nowMillis;
        }
        heardMillis = nowMillis;
    }

    /** Empty if the peer has not been heard lately. */
    Optional<MacAddress> current(long nowMillis) {
        return nowMillis - heardMillis < MEMORY_MILLIS ? Optional.ofNullable(current) : Optional.empty();
    }

    /** The other MAC address, if two have lately taken turns. */
    Optional<MacAddress> rival(long nowMillis) {
        return nowMillis - returnedMillis < MEMORY_MILLIS ? Optional.ofNullable(former) : Optional.empty();
    }

    /** Whether each was still heard after the other had appeared. That is not so when a node is renumbered. */
    boolean overlaps(MacHistory other) {
        return heardMillis > other.sinceMillis && other.heardMillis > sinceMillis;
    }
}
