package org.starmesh.core.nsr;

import java.util.List;

/** Encodes the lifetime of a link state in four bits. */
final class LinkLifetime {
    private static final List<Integer> SECONDS =
            List.of(0, 30, 45, 60, 75, 90, 105, 120, 150, 165, 180, 240, 360, 480, 900, 1800);

    static final long MIN_MILLIS = 30_000;
    static final long MAX_MILLIS = 1_800_000;

    private LinkLifetime() {}

    /** Rounds down. Code 0 is for a link that is about to age out. */
    static int codeOf(long millis) {
        int code = SECONDS.size() - 1;
        while (code > 0 && millisOf(code) > millis) {
            code--;
        }
        return code;
    }

    static long millisOf(int code) {
        return 1000L * SECONDS.get(code);
    }
}
