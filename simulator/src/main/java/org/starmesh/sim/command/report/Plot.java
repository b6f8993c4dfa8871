package org.starmesh.sim.command.report;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.command.input.Numbers;

/** One figure of the report, as SVG. Series differ in dashes as well as colour. */
final class Plot {
    private static final int WIDTH = 480;
    private static final int HEIGHT = 270;
    private static final int LEFT = 52;
    private static final int RIGHT = WIDTH - 16;
    private static final int TOP = 20;
    private static final int BOTTOM = HEIGHT - 42;
    private static final int MAX_BAR_WIDTH = 56;
    private static final int STYLE_COUNT = 8;

    record Point(double x, Estimate y) {}

    /** One line, or one set of bars. The style is a number that picks its colour and dashes. */
    record Series(String name, int style, List<Point> points) {}

    /** How a series is drawn. A curve has too many points to mark. */
    enum Kind {
        BARS,
        POINTS,
        CURVE
    }

    private final StringBuilder svg = new StringBuilder();
    private final Axis xAxis;
    private final Axis yAxis;

    private Plot(Axis xAxis, Axis yAxis) {
        this.xAxis = xAxis;
        this.yAxis = yAxis;
    }

    /**
     * Returns the figure as HTML, or an empty string if no point has a value. Each marker is drawn as a vertical line.
     */
    static String draw(
            String title, String xLabel, Axis xAxis, Axis yAxis, Kind kind, List<Series> all, List<Axis.Mark> markers) {
        if (values(all).findAny().isEmpty()) {
            return "";
        }
        Plot plot = new Plot(xAxis, yAxis);
        plot.frame(xLabel);
        markers.forEach(plot::marker);
        all.forEach(series -> plot.series(series, kind));
        String caption = Html.text(title + (yAxis.isLogarithmic() ? " (log scale)" : ""));
        return "<figure><figcaption>%s</figcaption><svg viewBox=\"0 0 %s %s\" role=\"img\" aria-label=\"%s\">\n%s</svg></figure>\n"
                .formatted(caption, WIDTH, HEIGHT, caption, plot.svg);
    }

    static String legend(List<SimulatedMode> modes, boolean hasMarkers) {
        String marker = "<span><svg viewBox=\"0 0 36 10\"><path class=\"rule\" d=\"M30 -3V13\"/></svg>a failure</span>";
        return IntStream.range(0, modes.size())
                .mapToObj(i ->
                        "<span><svg viewBox=\"0 0 36 10\" class=\"s%s\"><path class=\"line\" d=\"M0 5H36\"/></svg>%s</span>"
                                .formatted(
                                        i % STYLE_COUNT, Html.text(modes.get(i).label())))
                .collect(Collectors.joining("", "<p class=\"legend\">", (hasMarkers ? marker : "") + "</p>\n"));
    }

    /** An axis that holds the series and their intervals. */
    static Axis axisFor(List<Series> all) {
        double reach = values(all)
                .mapToDouble(each -> each.mean() + (Double.isNaN(each.margin()) ? 0 : each.margin()))
                .max()
                .orElse(1);
        return Axis.fitting(values(all).mapToDouble(Estimate::mean).summaryStatistics(), reach);
    }

    static Stream<Estimate> values(List<Series> all) {
        return all.stream()
                .flatMap(series -> series.points().stream())
                .map(Point::y)
                .filter(y -> !Double.isNaN(y.mean()));
    }

    private void frame(String xLabel) {
        for (Axis.Mark mark : yAxis.marks()) {
            add("<path class=\"grid\" d=\"M%s %sH%s\"/>", LEFT, y(mark.value()), RIGHT);
            add(
                    "<text x=\"%s\" y=\"%s\" dy=\"4\" text-anchor=\"end\">%s</text>",
                    LEFT - 6, y(mark.value()), mark.label());
        }
        for (Axis.Mark mark : xAxis.marks()) {
            add("<text x=\"%s\" y=\"%s\">%s</text>", x(mark.value()), BOTTOM + 17, mark.label());
        }
        add("<text x=\"%s\" y=\"%s\">%s</text>", (LEFT + RIGHT) / 2, HEIGHT - 6, xLabel);
    }

    private void marker(Axis.Mark marker) {
        add(
                "<path class=\"rule\" d=\"M%s %sV%s\"><title>%s</title></path>",
                x(marker.value()), TOP, BOTTOM, marker.label());
    }

    private void series(Series series, Kind kind) {
        List<Point> points = series.points().stream()
                .filter(point -> !Double.isNaN(point.y().mean()))
                .toList();
        add("<g class=\"s%s\">", series.style() % STYLE_COUNT);
        if (kind != Kind.BARS) {
            add(
                    "<polyline class=\"line\" points=\"%s\"><title>%s</title></polyline>",
                    points.stream()
                            .map(point -> x(point.x()) + "," + y(point.y().mean()))
                            .collect(Collectors.joining(" ")),
                    series.name());
        }
        for (Point point : kind == Kind.CURVE && points.size() > 1 ? List.<Point>of() : points) {
            mark(
                    point,
                    kind,
                    series.name() + ": "
                            + point.y().format(decimalsFor(point.y().mean())));
        }
        add("</g>");
    }

    private static int decimalsFor(double value) {
        return value < 10 ? 2 : value < 100 ? 1 : 0;
    }

    private void mark(Point point, Kind kind, String title) {
        BigDecimal x = x(point.x());
        double mean = point.y().mean();
        if (kind == Kind.BARS) {
            int width = Math.min(
                    MAX_BAR_WIDTH, 2 * (RIGHT - LEFT) / 3 / xAxis.marks().size());
            add(
                    "<path class=\"bar\" stroke-width=\"%s\" d=\"M%s %sV%s\"><title>%s</title></path>",
                    width, x, BOTTOM, y(mean), title);
            double top = mean + (point.y().margin() > 0 ? point.y().margin() : 0);
            add("<text x=\"%s\" y=\"%s\" dy=\"-4\">%s</text>", x, y(top), Numbers.rounded(mean, decimalsFor(mean)));
        } else {
            add("<circle cx=\"%s\" cy=\"%s\" r=\"3.5\"><title>%s</title></circle>", x, y(mean), title);
        }
        double margin = point.y().margin();
        if (margin > 0) {
            add(
                    "<path class=\"%s\" d=\"M%s %s%sV%s%s\"/>",
                    kind == Kind.BARS ? "margin plain" : "margin",
                    x,
                    y(mean - margin),
                    cap(mean - margin),
                    y(mean + margin),
                    cap(mean + margin));
        }
    }

    /**
     * The cap at one end of an error bar. An end that lies beyond the axis gets none, so that the interval does not
     * seem to stop there.
     */
    private String cap(double end) {
        return end < yAxis.min() || end > yAxis.max() ? "" : "m-4 0h8m-4 0";
    }

    private BigDecimal x(double value) {
        return Numbers.rounded(LEFT + (RIGHT - LEFT) * xAxis.shareOf(value), 1);
    }

    private BigDecimal y(double value) {
        return Numbers.rounded(BOTTOM - (BOTTOM - TOP) * yAxis.shareOf(value), 1);
    }

    private void add(String markup, Object... values) {
        svg.append(Html.fill(markup, values)).append('\n');
    }
}
