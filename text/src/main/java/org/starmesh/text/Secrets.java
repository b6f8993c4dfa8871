package org.starmesh.text;

import java.util.HexFormat;

/**
 * Hides anything that looks like a key, so that a key pasted into the wrong setting never reaches a message or the log.
 */
public final class Secrets {
    /** Half of a key's 64 digits. Nothing else that the daemon prints has this many hexadecimal digits in a row. */
    private static final int SUSPECT_DIGITS = 32;

    private Secrets() {}

    public static boolean seenIn(String text) {
        return !hide(text).equals(text);
    }

    public static String hide(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        int run = 0;
        for (int i = 0; i <= text.length(); i++) {
            if (i < text.length() && HexFormat.isHexDigit(text.charAt(i))) {
                run++;
                continue;
            }
            safe.append(run >= SUSPECT_DIGITS ? "<hidden>" : text.substring(i - run, i));
            safe.append(text, i, Math.min(i + 1, text.length()));
            run = 0;
        }
        return safe.toString();
    }
}
