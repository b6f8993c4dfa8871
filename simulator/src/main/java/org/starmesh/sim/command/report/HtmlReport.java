package org.starmesh.sim.command.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.starmesh.text.Names.quoted;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.starmesh.sim.command.input.Experiment;
import org.starmesh.sim.command.input.Parameter;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Values;

/** One page with an experiment's plots and tables. It has no script and loads nothing. */
public final class HtmlReport {
    /** The plots of one case over time take about 30 KB, so a page with more cases leaves them out. */
    private static final int MAX_CASES_OVER_TIME = 30;
    /**
     * Whoever simulates failures mainly wants to see their effects. That table comes first, unless it has more rows
     * than this and would push the plots out of sight.
     */
    private static final int MAX_LEADING_ROWS = 16;

    private final Experiment experiment;
    private final Summary summary;
    private final StringBuilder page = new StringBuilder();

    private HtmlReport(Summary summary) {
        this.summary = summary;
        experiment = summary.experiment();
    }

    /** Checks that the page can be written. That is done before the runs, so that their results are not lost. */
    public static Path checked(String name) throws Failure {
        Path file = Values.path(name);
        Path folder = file.toAbsolutePath().resolveSibling("");
        if (!Values.folded(name).matches("(?s).*\\.html?")) {
            throw new Failure(quoted(name) + " is not the name of a page", "end it with .html");
        } else if (Files.isDirectory(file)
                || !Files.isDirectory(folder)
                || !Files.isWritable(Files.exists(file) ? file : folder)) {
            throw new Failure("cannot write " + file, "name a file in a folder that exists and that you may write to");
        }
        return file;
    }

    public static void write(Path file, Summary summary) throws Failure {
        try {
            Files.write(file, new HtmlReport(summary).render().getBytes(UTF_8));
        } catch (IOException failure) {
            throw new Failure("write " + file, failure, "check the folder and the room on its disk");
        }
    }

    private String render() {
        add("""
                <!DOCTYPE html>
                <html lang="en"><head><meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
                <title>starmesh sim: %s</title><style>""", experiment.name());
        page.append(Names.resource(HtmlReport.class, "report.css"));
        add("</style></head><body><h1>%s</h1><p>%s</p>", experiment.name(), experiment.description());
        add("<p class=\"note\">%s. Simulated by starmesh %s.</p>", experiment.outline(), Names.version());
        Summary.Sheet failures = summary.failures();
        boolean failuresLead = failures.rows().size() <= MAX_LEADING_ROWS;
        if (failuresLead) {
            failures(failures);
        }
        page.append(Plot.legend(
                experiment.modes(),
                !Plots.failureMarkers(experiment.cases().get(0).scenario()).isEmpty()));
        if (experiment.cases().size() > 1) {
            compareCases();
        } else if (experiment.modes().size() > 1) {
            plots("The modes compared", Plots.byMode(summary.groups()));
        }
        overTime();
        table(summary.statistics());
        if (!failuresLead) {
            failures(failures);
        }
        table(summary.worstPairs());
        return page + "</body></html>\n";
    }

    /** The parameter with the most values is on the x axis. Each combination of the others gets a row of plots. */
    private void compareCases() {
        int onXAxis = IntStream.range(0, experiment.cases().get(0).varied().size())
                .boxed()
                .max(Comparator.comparingLong(parameter -> experiment.cases().stream()
                        .map(each -> each.varied().get(parameter))
                        .distinct()
                        .count()))
                .orElseThrow();
        String heading = "By "
                + experiment.cases().get(0).varied().get(onXAxis).parameter().key();
        Map<String, List<ResultGroup>> rows = new LinkedHashMap<>();
        for (ResultGroup group : summary.groups()) {
            List<Parameter.Value> others = new ArrayList<>(group.inCase().varied());
            others.remove(onXAxis);
            rows.computeIfAbsent(
                            others.isEmpty() ? heading : heading + ", with " + Names.join(", ", others),
                            _title -> new ArrayList<>())
                    .add(group);
        }
        rows.forEach((title, groups) -> plots(title, Plots.byParameter(groups, experiment.modes(), onXAxis)));
    }

    private void overTime() {
        int modes = experiment.modes().size();
        if (experiment.cases().size() == 1) {
            plots("During the run", Plots.overTime(summary.groups()));
        } else if (experiment.cases().size() <= MAX_CASES_OVER_TIME) {
            add("<h2>During the run</h2>");
            for (int i = 0; i < experiment.cases().size(); i++) {
                add(
                        "<details><summary>%s</summary><div class=\"plots\">",
                        Names.join(", ", experiment.cases().get(i).varied()));
                page.append(Plots.overTime(summary.groups().subList(i * modes, (i + 1) * modes)));
                add("</div></details>");
            }
        }
    }

    private void plots(String title, String figures) {
        add("<h2>%s</h2><div class=\"plots\">", title);
        page.append(figures).append("</div>\n");
    }

    private void failures(Summary.Sheet sheet) {
        table(sheet);
        summary.whoWasCutOff().forEach(paragraph -> add("<p>%s</p>", paragraph));
    }

    private void table(Summary.Sheet sheet) {
        if (sheet.rows().isEmpty()) {
            return;
        }
        add("<h2>%s</h2><div class=\"sheet\"><table><tr>", sheet.title());
        sheet.heading().forEach(cell -> add("<th>%s</th>", cell));
        for (List<String> row : sheet.rows()) {
            add("</tr><tr>");
            row.forEach(cell -> add("<td>%s</td>", cell));
        }
        add("</tr></table></div>");
    }

    private void add(String markup, Object... values) {
        page.append(Html.fill(markup, values)).append('\n');
    }
}
