package org.starmesh.daemon.report;

import java.util.List;
import java.util.stream.Stream;
import org.starmesh.daemon.status.Finding;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.Secrets;

/**
 * What {@code doctor} found.
 *
 * @param notes findings that may be intended, and so do not make {@code doctor} fail
 */
public record Diagnosis(List<Finding> problems, List<Finding> notes) {
    public String text() {
        StringBuilder text = new StringBuilder();
        problems.forEach(each -> append(text, "problem", each));
        notes.forEach(each -> append(text, "note", each));
        return text + (problems.isEmpty() ? "no problem" : Names.count(problems.size(), "problem")) + " found\n";
    }

    private static void append(StringBuilder text, String kind, Finding finding) {
        text.append(kind).append(": ").append(Log.line(finding.problem()));
        text.append("\n    ").append(Log.line(finding.remedy())).append('\n');
    }

    public String json() {
        return JsonWriter.line(json -> {
            List<Finding> all = Stream.concat(problems.stream(), notes.stream()).toList();
            json.flag("healthy", problems.isEmpty());
            json.objects("findings", all, each -> {
                json.text("severity", notes.contains(each) ? "note" : "problem");
                json.text("check", Names.of(each.check()));
                json.text("text", Secrets.hide(each.problem()));
                json.text("remedy", Secrets.hide(each.remedy()));
            });
        });
    }
}
