package org.starmesh.text.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/** Collects what is wrong with an operator's files, so that everything is reported at once. */
public final class Mistakes {
    static final int MAX_SHOWN = 100;

    /**
     * Lines and columns count from 1.
     *
     * @param origin in a generated file, what the operator wrote that became this line; otherwise empty
     */
    public record Place(Path file, int line, int column, String origin) {
        public Place(Path file, int line, int column) {
            this(file, line, column, "");
        }

        @Override
        public String toString() {
            return origin.isEmpty() ? file + ":" + line + ":" + column : origin;
        }
    }

    private record Mistake(Place place, String text) {}

    private final List<Mistake> found = new ArrayList<>();
    private final Set<String> ofOrigins = new HashSet<>();
    private final List<String> warnings = new ArrayList<>();

    public void add(Place place, String cause, String remedy) {
        add(place, cause + "; " + remedy);
    }

    public void add(Place place, Failure failure) {
        add(place, failure.text());
    }

    /** One origin may have become several lines, and its mistake counts once. */
    void add(Place place, String causeAndRemedy) {
        if (place.origin().isEmpty() || ofOrigins.add(place + ": " + causeAndRemedy)) {
            found.add(new Mistake(place, causeAndRemedy));
        }
    }

    /** Records something that works but is unlikely to be meant. A warning does not make {@link #requireNone} throw. */
    public void warn(String text) {
        if (warnings.size() < MAX_SHOWN) {
            warnings.add(text);
        }
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /**
     * Throws if any mistake was added, with one line for each. The subject names the whole, as "the configuration"
     * does.
     */
    public void requireNone(String subject) throws Failure {
        if (found.isEmpty()) {
            return;
        }
        List<String> lines = found.stream()
                .sorted(Comparator.comparing((Mistake each) -> each.place().file())
                        .thenComparingInt(each -> each.place().line())
                        .thenComparingInt(each -> each.place().column()))
                .limit(MAX_SHOWN)
                .map(each -> each.place() + ": " + each.text())
                .toList();
        String count =
                found.size() > MAX_SHOWN ? "over " + MAX_SHOWN + " mistakes" : Names.count(found.size(), "mistake");
        throw new Failure(subject + " has " + count, "see above", lines);
    }
}
