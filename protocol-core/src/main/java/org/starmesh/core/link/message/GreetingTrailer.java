package org.starmesh.core.link.message;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The last fields of a greeting. First-release routers neither send nor read them.
 *
 * @param heldMillis how long the answer waited at its sender, to be subtracted from the round trip
 */
public record GreetingTrailer(Set<Flag> flags, long heldMillis) {
    public static final int MAX_HELD_MILLIS = 2000;

    /** Each flag's ordinal is its bit number on the wire, so the order must not change. */
    public enum Flag {
        /** Answer at once and by unicast. */
        DIRECT,
        /** The answer can wait for the next hello. */
        LAZY,
        /** The sender gets our unicasts but none of our broadcasts. */
        DEAF,
        /** The sender needs this link, however poor it is. */
        NEEDED,
        /** The sender has this link on standby: it only counts our hellos, and an answer does not bring the link up. */
        STANDBY,
        /**
         * The sender has MAC feedback: its radio tells it at once when frames are not acknowledged, so it needs no
         * keepalives.
         */
        WATCHED
    }

    public GreetingTrailer {
        flags = Set.copyOf(flags);
    }

    /** Bits that have no flag are ignored. */
    static GreetingTrailer of(int bits, long heldMillis) {
        Set<Flag> flags = EnumSet.allOf(Flag.class);
        flags.removeIf(flag -> (bits & bitOf(flag)) == 0);
        return new GreetingTrailer(flags, heldMillis);
    }

    int bits() {
        return flags.stream().mapToInt(GreetingTrailer::bitOf).sum();
    }

    @SuppressWarnings("EnumOrdinal")
    private static int bitOf(Flag flag) {
        return 1 << flag.ordinal();
    }

    String describe() {
        return flags.stream()
                .sorted()
                .map(flag -> ", " + flag.name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining());
    }
}
