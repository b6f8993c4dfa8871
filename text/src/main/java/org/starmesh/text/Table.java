package org.starmesh.text;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.List;
import java.util.function.Function;

/** Lays out text in aligned columns. */
public final class Table {
    /**
     * A wider cell sticks out of its column. Otherwise one router with thousands of prefixes would pad every other row
     * to its width.
     */
    private static final int MAX_COLUMN_WIDTH = 100;

    private static final int GAP = 2;
    private static final int GAP_BEFORE_NUMBERS = 3;

    /** A cell whose text takes long to make. It is not measured if it is sure to stick out of its column. */
    public interface LongCell {
        int minWidth();
    }

    private Table() {}

    /**
     * Writes a table whose columns are aligned left. The cells of a row are computed twice, once to measure and once to
     * write them, so a large table is never held in memory. The last column is not padded, and so not measured.
     *
     * @param heading may be empty if there is at least one row
     */
    public static <T> void write(Writer out, List<String> heading, List<T> rows, Function<T, List<?>> cells)
            throws IOException {
        int[] widths = new int[heading.isEmpty() ? cells.apply(rows.get(0)).size() - 1 : heading.size() - 1];
        widen(widths, heading, heading.size() - 1, MAX_COLUMN_WIDTH);
        for (T row : rows) {
            List<?> measured = cells.apply(row);
            widen(widths, measured, measured.size() - 1, MAX_COLUMN_WIDTH);
        }
        if (!heading.isEmpty()) {
            writeRow(out, widths, heading);
        }
        for (T row : rows) {
            writeRow(out, widths, cells.apply(row));
        }
    }

    /** Like {@link #write}, for a table that is small enough to hold in memory. */
    public static <T> String text(List<String> heading, List<T> rows, Function<T, List<?>> cells) {
        StringWriter out = new StringWriter();
        try {
            write(out, heading, rows, cells);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return out.toString();
    }

    /** Returns a small table in which each row has a label on the left, followed by numbers that are aligned right. */
    public static String ofNumbers(List<List<String>> rows) {
        int[] widths = new int[rows.isEmpty() ? 0 : rows.get(0).size()];
        rows.forEach(row -> widen(widths, row, row.size(), Integer.MAX_VALUE));
        StringBuilder table = new StringBuilder();
        for (List<String> row : rows) {
            table.append(row.get(0)).append(padding(row.get(0), widths[0], 0));
            for (int column = 1; column < row.size(); column++) {
                table.append(padding(row.get(column), widths[column], GAP_BEFORE_NUMBERS))
                        .append(row.get(column));
            }
            table.append('\n');
        }
        return table.toString();
    }

    private static void widen(int[] widths, List<?> cells, int columns, int maxWidth) {
        for (int column = 0; column < columns; column++) {
            if (cells.get(column) instanceof LongCell cell && cell.minWidth() > maxWidth) {
                continue;
            }
            int width = TextWidth.of(cells.get(column).toString());
            widths[column] = Math.max(widths[column], width > maxWidth ? 0 : width);
        }
    }

    private static void writeRow(Writer out, int[] widths, List<?> cells) throws IOException {
        for (int column = 0; column < cells.size(); column++) {
            String cell = Log.printable(cells.get(column).toString());
            out.write(cell);
            out.write(column < widths.length ? padding(cell, widths[column], GAP) : "\n");
        }
    }

    private static String padding(String cell, int width, int gap) {
        return " ".repeat(Math.max(0, width - TextWidth.of(cell)) + gap);
    }
}
