package org.starmesh.text.input;

import static org.starmesh.text.Names.quoted;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.core.Nameplate.Position;
import org.starmesh.text.Failure;

/** Reads and writes a latitude and longitude, in the forms that maps and GPS receivers show. */
public final class Positions {
    private static final String REMEDY =
            "give the latitude and then the longitude, like 51.3397, 12.3731 or 51.3397N 12.3731E";
    private static final int MAX_CHARS = 100;
    private static final String NUMBER = "(\\d{1,3}(?:\\.\\d+)?)";

    /** A hemisphere or a sign, degrees, minutes, seconds, and a hemisphere. All but the degrees are optional. */
    private static final String ANGLE = "([NSEW+-])?\\s*" + NUMBER + "(?:\\s*°(?:\\s*" + NUMBER + "\\s*'(?:\\s*"
            + NUMBER + "\\s*\")?)?)?(?:\\s*([NSEW]))?";

    private static final int GROUPS_PER_ANGLE = 5;

    /** @param hemisphere N, S, E or W, or empty */
    private record Angle(double degrees, String hemisphere) {
        boolean isLatitude() {
            return hemisphere.equals("N") || hemisphere.equals("S");
        }

        boolean isLongitude() {
            return hemisphere.equals("E") || hemisphere.equals("W");
        }
    }

    private Positions() {}

    public static Position read(String text) throws Failure {
        String plain = text.length() > MAX_CHARS ? "" : plain(text);
        // A letter between the two angles belongs to the second if the first begins with its own.
        String firstAngle = plain.matches("[NSEW].*") ? ANGLE + "?" : ANGLE;
        Matcher parts = Pattern.compile(firstAngle + "(?:\\s*[,;/]\\s*|\\s+|(?<=[NSEW]))" + ANGLE)
                .matcher(plain);
        if (!parts.matches()) {
            throw new Failure(quoted(text) + " is not a position", REMEDY);
        }
        Angle first = angle(parts, 0, text);
        Angle second = angle(parts, GROUPS_PER_ANGLE, text);
        boolean isSwapped = first.isLongitude() || second.isLatitude();
        Angle latitude = isSwapped ? second : first;
        Angle longitude = isSwapped ? first : second;
        if (latitude.isLongitude() || longitude.isLatitude()) {
            throw new Failure(
                    quoted(text) + " has two latitudes or two longitudes", "give one of N and S, and one of E and W");
        } else if (Math.abs(latitude.degrees()) > 90) {
            throw new Failure("the latitude in " + quoted(text) + " is not from -90 to 90", REMEDY);
        } else if (Math.abs(longitude.degrees()) > 180) {
            throw new Failure("the longitude in " + quoted(text) + " is not from -180 to 180", REMEDY);
        }
        return new Position(latitude.degrees(), longitude.degrees());
    }

    /** Leaves one spelling of each symbol, and removes what a geo: link or brackets add. */
    private static String plain(String text) {
        String plain = text.strip()
                .toUpperCase(Locale.ROOT)
                .replaceFirst("^GEO:([^,]+,[^,;?]+).*", "$1")
                .replaceFirst("^[(\\[]\\s*(.*?)\\s*[)\\]]$", "$1")
                .replace('\u2212', '-')
                .replace('º', '°')
                .replaceAll("[′’]", "'")
                .replaceAll("[″”]|''", "\"");
        // A single comma parts the two angles, as in "51,12". Two are decimal commas, as in "51,34 12,37".
        return plain.matches("[^.]*\\d,\\d[^.]*\\d,\\d[^.]*") ? plain.replaceAll("(?<=\\d),(?=\\d)", ".") : plain;
    }

    private static Angle angle(Matcher parts, int offset, String text) throws Failure {
        String before = parts.group(offset + 1);
        String after = parts.group(offset + 5);
        if (before != null && after != null) {
            throw new Failure(quoted(text) + " gives a direction twice", "write either a sign or one of N, S, E and W");
        }
        double degrees = Double.parseDouble(parts.group(offset + 2));
        for (int place = 1; place <= 2 && parts.group(offset + 2 + place) != null; place++) {
            double sixtieths = Double.parseDouble(parts.group(offset + 2 + place));
            if (sixtieths >= 60) {
                throw new Failure(quoted(text) + " has 60 or more minutes or seconds", REMEDY);
            }
            degrees += sixtieths / Math.pow(60, place);
        }
        String direction = before != null ? before : after != null ? after : "+";
        return new Angle("SW-".contains(direction) ? -degrees : degrees, "+-".contains(direction) ? "" : direction);
    }

    /** In the form that {@link #read} takes. */
    public static String text(Position position) {
        return decimal(position.latitude()).toPlainString() + ", "
                + decimal(position.longitude()).toPlainString();
    }

    private static BigDecimal decimal(double degrees) {
        return BigDecimal.valueOf(degrees).stripTrailingZeros();
    }
}
