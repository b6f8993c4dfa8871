package org.starmesh.text;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.function.Function;

/** Text in aligned columns. Rows are made as they are needed, so a large table is never held as text. */
public final class Table {
    /** A wider cell sticks out. One router with thousands of prefixes must not pad every other row to its width. */
    private static final int WIDEST_COLUMN = 100;

    private Table() {}

    /** The heading may be empty. A row's last cell needs no width, and is turned into text only once. */
    public static <T> void write(Writer out, List<String> heading, List<T> rows, Function<T, List<?>> cells)
            throws IOException {
        int[] widths = new int[heading.isEmpty() ? cells.apply(rows.get(0)).size() - 1 : heading.size() - 1];
        widen(widths, heading);
        for (T row : rows) {
            widen(widths, cells.apply(row));
        }
        if (!heading.isEmpty()) {
            writeRow(out, widths, heading);
        }
        for (T row : rows) {
            writeRow(out, widths, cells.apply(row));
        }
    }

    private static void widen(int[] widths, List<?> cells) {
        for (int column = 0; column < cells.size() - 1; column++) {
            int width = cells.get(column).toString().length();
            widths[column] = Math.max(widths[column], width > WIDEST_COLUMN ? 0 : width);
        }
    }

    private static void writeRow(Writer out, int[] widths, List<?> cells) throws IOException {
        for (int column = 0; column < cells.size(); column++) {
            String cell = Log.printable(cells.get(column).toString());
            out.write(cell);
            out.write(column < widths.length ? " ".repeat(Math.max(0, widths[column] - cell.length()) + 2) : "\n");
        }
    }
}
