package org.starmesh.daemon;

import java.util.ArrayList;
import java.util.List;

/** Text in aligned columns. */
final class Table {
    private final List<String[]> rows = new ArrayList<>();
    private final int[] widths;

    Table(Object... firstRow) {
        widths = new int[firstRow.length];
        row(firstRow);
    }

    void row(Object... cells) {
        String[] row = new String[widths.length];
        for (int column = 0; column < row.length; column++) {
            row[column] = Log.printable(cells[column].toString());
            widths[column] = Math.max(widths[column], row[column].length());
        }
        rows.add(row);
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        int last = widths.length - 1;
        for (String[] row : rows) {
            for (int column = 0; column < last; column++) {
                text.append(row[column]).append(" ".repeat(widths[column] - row[column].length() + 2));
            }
            text.append(row[last]).append('\n');
        }
        return text.toString();
    }
}
