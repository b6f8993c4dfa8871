package org.starmesh.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;

/**
 * What people call a router, and where it stands. Routing never depends on either, and two routers may share a name.
 *
 * @param name empty if the router has none. Any text is taken, and is made safe to print: characters that could steer a
 *     terminal or reorder a line become '?', and what does not fit in {@link #MAX_NAME_BYTES} of UTF-8 is cut off.
 */
public record Nameplate(String name, Optional<Position> position) {
    /** As long as the longest host name on Linux. */
    public static final int MAX_NAME_BYTES = 64;

    public static final Nameplate BLANK = new Nameplate("", Optional.empty());

    private static final int ZERO_WIDTH_NON_JOINER = 0x200c;
    private static final int ZERO_WIDTH_JOINER = 0x200d;

    /** A place on the earth, in degrees of WGS 84. It is rounded to five decimals, which is about a metre. */
    public record Position(double latitude, double longitude) {
        public static final int STEPS_PER_DEGREE = 100_000;

        public Position {
            if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) {
                throw new IllegalArgumentException("the latitude must be from -90 to 90 and the longitude from -180"
                        + " to 180, not " + latitude + " and " + longitude);
            }
            latitude = (double) Math.round(latitude * STEPS_PER_DEGREE) / STEPS_PER_DEGREE;
            longitude = (double) Math.round(longitude * STEPS_PER_DEGREE) / STEPS_PER_DEGREE;
        }
    }

    public Nameplate {
        name = printable(name.strip());
    }

    public static Nameplate named(String name) {
        return new Nameplate(name, Optional.empty());
    }

    private static String printable(String text) {
        StringBuilder kept = new StringBuilder();
        int bytes = 0;
        for (int at = 0; at < text.length(); at = text.offsetByCodePoints(at, 1)) {
            int character = text.codePointAt(at);
            String shown = isSafe(character) ? Character.toString(character) : "?";
            bytes += shown.getBytes(UTF_8).length;
            if (bytes > MAX_NAME_BYTES) {
                break;
            }
            kept.append(shown);
        }
        return kept.toString().strip();
    }

    /** The two joiners are part of ordinary spelling in Persian and in the scripts of India. */
    private static boolean isSafe(int character) {
        return switch (Character.getType(character)) {
            case Character.CONTROL, Character.SURROGATE, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR ->
                false;
            case Character.FORMAT -> character == ZERO_WIDTH_JOINER || character == ZERO_WIDTH_NON_JOINER;
            default -> true;
        };
    }
}
