package org.starmesh.lab.measure;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** One daemon's results in one scenario, by name and in order. */
public final class Figures {
    private final Map<String, Object> values = new LinkedHashMap<>();
    private final List<String> unmet = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    public static double median(double... values) {
        double[] sorted = DoubleStream.of(values).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** NaN stands for a figure that could not be had. */
    public Figures add(String name, double value, int decimals) {
        return put(name, rounded(value, decimals));
    }

    public Figures add(String name, double[] each, int decimals) {
        return put(
                name,
                DoubleStream.of(each)
                        .mapToObj(value -> rounded(value, decimals))
                        .toList());
    }

    public Figures add(String name, long value) {
        return put(name, BigDecimal.valueOf(value));
    }

    public Figures add(String name, boolean value) {
        return put(name, value);
    }

    public Figures add(String name, String value) {
        return put(name, value);
    }

    /** A figure that fails the benchmark if it is false. */
    public Figures require(String name, boolean met) {
        if (!met) {
            unmet.add(name);
        }
        return add(name, met);
    }

    public List<String> unmet() {
        return List.copyOf(unmet);
    }

    /** A reason to distrust these figures, which is no figure itself. */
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
        values.putAll(more.values);
        return this;
    }

    /** On one line. */
    public String json() {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
            json.writeStartObject();
            for (Map.Entry<String, Object> entry : values.entrySet()) {
                json.writeFieldName(entry.getKey());
                write(json, entry.getValue());
            }
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** A row for each figure, and a column for each set of them. */
    public static String table(List<Figures> columns) {
        List<String> names = columns.stream()
                .flatMap(column -> column.values.keySet().stream())
                .distinct()
                .toList();
        int nameWidth = names.stream().mapToInt(String::length).max().orElse(0);
        StringBuilder table = new StringBuilder();
        for (String name : names) {
            table.append(name).append(" ".repeat(nameWidth - name.length()));
            for (Figures column : columns) {
                int width = names.stream()
                        .mapToInt(any -> column.cell(any).length())
                        .max()
                        .orElse(0);
                table.append(" ".repeat(3 + width - column.cell(name).length())).append(column.cell(name));
            }
            table.append('\n');
        }
        return table.toString();
    }

    private Figures put(String name, Object value) {
        values.put(name, value);
        return this;
    }

    private String cell(String name) {
        return text(values.getOrDefault(name, Optional.empty()));
    }

    private static String text(Object value) {
        if (value instanceof List<?> each) {
            return each.stream().map(Figures::text).collect(Collectors.joining(" "));
        }
        return value instanceof Optional<?> ? "-" : value.toString();
    }

    private static Object rounded(double value, int decimals) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN)
                : Optional.empty();
    }

    private static void write(JsonGenerator json, Object value) throws IOException {
        if (value instanceof List<?> each) {
            json.writeStartArray();
            for (Object item : each) {
                write(json, item);
            }
            json.writeEndArray();
        } else if (value instanceof Optional<?>) {
            json.writeNull();
        } else {
            json.writeObject(value);
        }
    }
}
