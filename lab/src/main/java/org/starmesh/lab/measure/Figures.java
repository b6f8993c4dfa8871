package org.starmesh.lab.measure;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Table;

/** One daemon's results in one scenario, by name and in the order in which they are printed. */
public final class Figures {
    private static final String NO_FIGURE = "-";

    /** One value in both of its printed forms. */
    private record Figure(String cell, JsonWriter.Members<JsonWriter> member) {}

    private final Map<String, Figure> byName = new LinkedHashMap<>();
    private final List<String> unmet = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    public static double median(double... values) {
        double[] sorted = DoubleStream.of(values).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** A value that could not be measured is NaN. It is printed as a dash in the table, and as null in JSON. */
    public Figures add(String name, double value, int decimals) {
        BigDecimal number = rounded(value, decimals);
        return put(name, cell(number), json -> json.number(name, number));
    }

    public Figures add(String name, double[] values, int decimals) {
        List<@Nullable BigDecimal> numbers = new ArrayList<>();
        for (double value : values) {
            numbers.add(rounded(value, decimals));
        }
        String cell = numbers.stream().map(Figures::cell).collect(Collectors.joining(" "));
        return put(name, cell, json -> json.numbers(name, numbers));
    }

    public Figures add(String name, long value) {
        return put(name, Long.toString(value), json -> json.number(name, value));
    }

    public Figures add(String name, boolean value) {
        return put(name, Boolean.toString(value), json -> json.flag(name, value));
    }

    public Figures add(String name, String value) {
        return put(name, value, json -> json.text(name, value));
    }

    /** Adds a figure that fails the benchmark if it is false. */
    public Figures require(String name, boolean met) {
        if (!met) {
            unmet.add(name);
        }
        return add(name, met);
    }

    /** The names of the required figures that are false. */
    public List<String> unmet() {
        return List.copyOf(unmet);
    }

    /** Records a reason to distrust these figures. Warnings appear in neither the table nor the JSON. */
    Figures warn(String warning) {
        warnings.add(warning);
        return this;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public Figures addAll(Figures more) {
        warnings.addAll(more.warnings);
        unmet.addAll(more.unmet);
        byName.putAll(more.byName);
        return this;
    }

    /** One JSON object, without a newline. */
    public String json() {
        return JsonWriter.line(json -> {
                    for (Figure figure : byName.values()) {
                        figure.member().write(json);
                    }
                })
                .stripTrailing();
    }

    /** Sets the results of several daemons side by side, with a row for each name. */
    public static String table(List<Figures> columns) {
        return Table.ofNumbers(columns.stream()
                .flatMap(column -> column.byName.keySet().stream())
                .distinct()
                .map(name -> Stream.concat(Stream.of(name), columns.stream().map(column -> column.cellOf(name)))
                        .toList())
                .toList());
    }

    private Figures put(String name, String cell, JsonWriter.Members<JsonWriter> member) {
        byName.put(name, new Figure(cell, member));
        return this;
    }

    private String cellOf(String name) {
        Figure figure = byName.get(name);
        return figure == null ? NO_FIGURE : figure.cell();
    }

    private static String cell(@Nullable BigDecimal number) {
        return number == null ? NO_FIGURE : number.toString();
    }

    private static @Nullable BigDecimal rounded(double value, int decimals) {
        return Double.isFinite(value) ? BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN) : null;
    }
}
