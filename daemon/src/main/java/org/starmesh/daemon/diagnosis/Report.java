package org.starmesh.daemon.diagnosis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.text.Names;

/** Collects findings. Those with one cause become one, and each check has only so many, so a large table gives a short report. */
final class Report {
    private static final int MAX_FINDINGS_OF_A_KIND = 8;
    private static final int MAX_SUBJECTS = 5;

    enum Severity {
        PROBLEM,
        NOTE
    }

    private record Kind(Severity severity, Finding.Check check) {}

    private static final class Subjects {
        final Set<Object> named = new LinkedHashSet<>();
        int more;

        void add(Object subject) {
            if (named.size() < MAX_SUBJECTS) {
                named.add(subject);
            } else if (!named.contains(subject)) {
                more++;
            }
        }

        @Override
        public String toString() {
            return Names.join(", ", named) + (more == 0 ? "" : " and " + more + " more");
        }
    }

    private record Cause(Subjects subjects, Function<String, Finding> wording) {}

    private final Map<Kind, Map<Object, Cause>> causes = new LinkedHashMap<>();
    private final Map<Kind, Subjects> leftOut = new HashMap<>();

    void add(Severity severity, Finding finding) {
        add(severity, finding.check(), finding, finding.problem(), subjects -> finding);
    }

    /** The first wording for a cause is used, and is given a list of all the cause's subjects. */
    void add(Severity severity, Finding.Check check, Object cause, Object subject, Function<String, Finding> wording) {
        Kind kind = new Kind(severity, check);
        Map<Object, Cause> known = causes.computeIfAbsent(kind, first -> new LinkedHashMap<>());
        if (known.size() < MAX_FINDINGS_OF_A_KIND || known.containsKey(cause)) {
            known.computeIfAbsent(cause, first -> new Cause(new Subjects(), wording))
                    .subjects
                    .add(subject);
        } else {
            leftOut.computeIfAbsent(kind, first -> new Subjects()).add(subject);
        }
    }

    KernelStatus.PartFindings findings() {
        return new KernelStatus.PartFindings(findings(Severity.PROBLEM), findings(Severity.NOTE));
    }

    private List<Finding> findings(Severity severity) {
        List<Finding> findings = new ArrayList<>();
        causes.forEach((kind, known) -> {
            if (kind.severity == severity) {
                known.values().forEach(cause -> findings.add(cause.wording.apply(cause.subjects.toString())));
                Subjects rest = leftOut.get(kind);
                if (rest != null) {
                    findings.add(new Finding(
                            kind.check, "the like holds for " + rest, "mend those above, and run doctor again"));
                }
            }
        });
        return findings;
    }
}
