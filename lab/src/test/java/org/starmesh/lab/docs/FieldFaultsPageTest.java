package org.starmesh.lab.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FieldFaultsPageTest {
    private static final Path ROOT = Path.of("..");

    @Test
    void everyTestThatThePageNamesExists() throws IOException {
        List<Path> sources = new ArrayList<>();
        for (String module : List.of("simulator", "daemon", "lab")) {
            try (Stream<Path> files = Files.walk(ROOT.resolve(module).resolve("src/test"))) {
                files.forEach(sources::add);
            }
        }
        List<MatchResult> named = Pattern.compile("`(\\w+(?:IT|Test))\\.(\\w+)`")
                .matcher(Files.readString(ROOT.resolve("docs/developing/field-faults.md")))
                .results()
                .toList();

        assertThat(named)
                .isNotEmpty()
                .allSatisfy(test -> assertThat(sources)
                        .as(test.group())
                        .filteredOn(source -> source.endsWith(test.group(1) + ".java"))
                        .anySatisfy(source -> assertThat(source).content().contains("void " + test.group(2) + "(")));
    }
}
