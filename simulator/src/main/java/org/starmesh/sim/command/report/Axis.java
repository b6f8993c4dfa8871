package org.starmesh.sim.command.report;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.starmesh.sim.command.input.Numbers;
import org.starmesh.text.input.Decimals;

/** An axis of a plot: its range, its scale and its tick marks. */
record Axis(double min, double max, boolean isLogarithmic, List<Mark> marks) {
    /**
     * If the largest value is this many times the smallest, a linear axis would squeeze the small ones against zero.
     */
    private static final double MAX_LINEAR_RATIO = 30;

    private static final int ABOUT_MARKS = 5;
    private static final int MAX_MARKS = 12;

    record Mark(double value, String label) {}

    /** An axis of categories, which lie at 0, 1, 2 and so on. */
    static Axis of(List<String> labels) {
        return new Axis(
                -0.5,
                labels.size() - 0.5,
                false,
                IntStream.range(0, labels.size())
                        .mapToObj(i -> new Mark(i, labels.get(i)))
                        .toList());
    }

    /**
     * Places the labels on an axis. Numbers are placed to scale, so that slopes are true. Words, and numbers of very
     * different sizes, are spaced evenly.
     */
    static Map<String, Double> placesOf(List<String> labels) {
        boolean toScale = labels.stream().allMatch(Decimals::isNumber);
        if (toScale) {
            DoubleSummaryStatistics sizes = labels.stream()
                    .mapToDouble(Double::parseDouble)
                    .filter(size -> size > 0)
                    .summaryStatistics();
            toScale = sizes.getMax() <= Math.max(MAX_MARKS, labels.size()) * sizes.getMin();
        }
        Map<String, Double> places = new LinkedHashMap<>();
        for (String label : labels) {
            places.put(label, toScale ? Double.parseDouble(label) : places.size());
        }
        return places;
    }

    /** An axis through these places, with a mark at each that is far enough from the one before. */
    static Axis through(Map<String, Double> places) {
        List<Mark> all = places.entrySet().stream()
                .map(place -> new Mark(place.getValue(), place.getKey()))
                .sorted(Comparator.comparingDouble(Mark::value))
                .toList();
        double first = all.get(0).value();
        double last = all.get(all.size() - 1).value();
        double room = last > first ? (last - first) / MAX_MARKS : 1;
        List<Mark> marks = new ArrayList<>();
        for (Mark mark : all) {
            if (marks.isEmpty() || mark.value() - marks.get(marks.size() - 1).value() >= room) {
                marks.add(mark);
            }
        }
        return new Axis(first - room, last + room, false, marks);
    }

    /** An axis from zero that ends exactly at this value, and not at the next mark. */
    static Axis upTo(double max) {
        return new Axis(
                0,
                max,
                false,
                linear(0, max).marks().stream()
                        .filter(mark -> mark.value() <= max * (1 + 1e-9))
                        .toList());
    }

    /** An axis from zero, or a logarithmic one if the values lie far apart. It goes up to {@code reach} at least. */
    static Axis fitting(DoubleSummaryStatistics values, double reach) {
        if (values.getMin() > 0 && values.getMax() > MAX_LINEAR_RATIO * values.getMin()) {
            int first = (int) Math.floor(StrictMath.log10(values.getMin()));
            int last = (int) Math.ceil(StrictMath.log10(reach));
            return new Axis(
                    powerOfTen(first),
                    powerOfTen(last),
                    true,
                    IntStream.rangeClosed(first, last)
                            .mapToObj(power -> mark(powerOfTen(power)))
                            .toList());
        }
        return linear(0, reach);
    }

    static Axis linear(double from, double to) {
        double rough = (to > from ? to - from : 1) / ABOUT_MARKS;
        double unit = powerOfTen((int) Math.floor(StrictMath.log10(rough)));
        double step = unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
        long first = (long) Math.floor(from / step);
        long last = Math.max(first + 1, (long) Math.ceil(to / step - 1e-9));
        return new Axis(
                first * step,
                last * step,
                false,
                LongStream.rangeClosed(first, last)
                        .mapToObj(count -> mark(count * step))
                        .toList());
    }

    /** How far along the axis a value lies, from 0 to 1. A value outside the axis is put at its end. */
    double shareOf(double value) {
        double inside = Math.max(min, Math.min(max, value));
        return isLogarithmic ? StrictMath.log(inside / min) / StrictMath.log(max / min) : (inside - min) / (max - min);
    }

    private static double powerOfTen(int power) {
        return BigDecimal.ONE.scaleByPowerOfTen(power).doubleValue();
    }

    private static Mark mark(double value) {
        double scale = value >= 1e6 ? 1e6 : value >= 1e4 ? 1e3 : 1;
        String suffix = scale == 1e6 ? "M" : scale == 1e3 ? "k" : "";
        return new Mark(value, Decimals.plain(Numbers.rounded(value / scale, 6).doubleValue()) + suffix);
    }
}
