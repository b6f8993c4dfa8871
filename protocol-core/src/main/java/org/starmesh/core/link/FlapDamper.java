package org.starmesh.core.link;

import org.starmesh.core.Router;

/** Distrusts a link that keeps failing, for longer each time. It only costs more, so a sole link is still used. */
final class FlapDamper {
    /** For the first, second, third and any later failure. */
    private static final long[] DISTRUST_MILLIS = {0, 60_000, 240_000, 900_000};

    /** A link that stays up this long after it is trusted again starts afresh. */
    private static final long FORGIVEN_MILLIS = 120_000;

    private int failures;
    private long trustedAt;
    private boolean isDistrusted;

    void linkFailed(long now) {
        failures = now - trustedAt >= FORGIVEN_MILLIS ? 1 : Math.min(failures + 1, DISTRUST_MILLIS.length);
    }

    void linkCameUp(long now) {
        trustedAt = now + (failures == 0 ? 0 : DISTRUST_MILLIS[failures - 1]);
        isDistrusted = trustedAt > now;
    }

    void poll(long now) {
        isDistrusted &= now < trustedAt;
    }

    boolean isDistrusted() {
        return isDistrusted;
    }

    long nextWake() {
        return isDistrusted ? trustedAt : Router.NEVER;
    }
}
