package org.starmesh.core.link.cost;

import org.starmesh.core.Router;

/**
 * Distrusts a link that keeps failing, for longer each time. A distrusted link only costs more, so it is still used
 * where there is no other path.
 */
public final class FlapDamper {
    /** How long a link is distrusted when it returns from its first, second, third and any later failure. */
    private static final long[] DISTRUST_MILLIS = {0, 60_000, 240_000, 900_000};

    /** If a link stays up this long after it is trusted again, its earlier failures are forgotten. */
    private static final long FORGIVEN_MILLIS = 120_000;

    private int failures;
    private long trustedAt;
    private boolean isDistrusted;

    public void linkFailed(long now) {
        failures = now - trustedAt >= FORGIVEN_MILLIS ? 1 : Math.min(failures + 1, DISTRUST_MILLIS.length);
    }

    public void linkCameUp(long now) {
        trustedAt = now + (failures == 0 ? 0 : DISTRUST_MILLIS[failures - 1]);
        isDistrusted = trustedAt > now;
    }

    public void poll(long now) {
        isDistrusted &= now < trustedAt;
    }

    public boolean isDistrusted() {
        return isDistrusted;
    }

    public long nextWake() {
        return isDistrusted ? trustedAt : Router.NEVER;
    }
}
