package org.starmesh.sim.command.report;

import org.starmesh.text.Log;

/** Keeps text from becoming markup. */
final class Html {
    private Html() {}

    static String text(Object value) {
        return Log.printable(value.toString())
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    /** Puts each value, as text, in the place of a {@code %s}. */
    static String fill(String markup, Object... values) {
        String[] between = markup.split("%s", -1);
        StringBuilder filled = new StringBuilder(between[0]);
        for (int i = 0; i < values.length; i++) {
            filled.append(text(values[i])).append(between[i + 1]);
        }
        return filled.toString();
    }
}
