package org.starmesh.lab.docs;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The rules of layout that hold in every module. It reads the sources, since class files do not show used constants. */
class SourceLayoutTest {
    private static final int MAX_CLASSES_IN_A_PACKAGE = 30;
    private static final Pattern COMMENT_OR_STRING = Pattern.compile("(?s)/\\*.*?\\*/|//[^\\n]*|\"[^\"\\n]*\"");
    private static final Pattern PACKAGE_NAME = Pattern.compile("org\\.starmesh(\\.[a-z][a-z0-9]*)+(?=[.;])");

    private static final List<Path> CLASSES = new ArrayList<>();

    @BeforeAll
    static void findClasses() throws IOException {
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            for (Path sources : modules.map(module -> module.resolve("src"))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(sources)) {
                    files.filter(file -> file.getFileName().toString().matches("[A-Z]\\w*\\.java"))
                            .forEach(CLASSES::add);
                }
            }
        }
        assertThat(mainClasses()).anyMatch(file -> file.endsWith("Router.java"));
    }

    private static List<Path> mainClasses() {
        return CLASSES.stream()
                .filter(file -> file.toString().contains("/src/main/"))
                .toList();
    }

    @Test
    void noPackageIsCrowded() {
        // The public API must stay in the package where programs know it, so it cannot be split.
        assertThat(CLASSES.stream()
                        .filter(file -> !file.getParent().endsWith("main/java/org/starmesh/core"))
                        .collect(groupingBy(Path::getParent, counting())))
                .allSatisfy((folder, count) ->
                        assertThat(count).as("classes in %s", folder).isLessThanOrEqualTo(MAX_CLASSES_IN_A_PACKAGE));
    }

    @Test
    void everyPackageSaysWhatItIsFor() {
        for (Path folder :
                mainClasses().stream().map(Path::getParent).distinct().toList()) {
            assertThat(folder.resolve("package-info.java"))
                    .content()
                    .startsWith("/**")
                    .contains("@NullMarked");
        }
    }

    @Test
    void noTwoClassesShareAName() {
        assertThat(mainClasses())
                .extracting(file -> file.getFileName().toString())
                .doesNotHaveDuplicates();
    }

    @Test
    void packagesFormNoCycle() throws IOException {
        Map<String, Set<String>> uses = new TreeMap<>();
        for (Path file : mainClasses()) {
            String code = COMMENT_OR_STRING.matcher(Files.readString(file)).replaceAll("");
            List<String> named =
                    PACKAGE_NAME.matcher(code).results().map(MatchResult::group).toList();
            String own = named.get(0);
            uses.computeIfAbsent(own, _name -> new TreeSet<>())
                    .addAll(named.stream().filter(name -> !name.equals(own)).toList());
        }
        assertThat(uses.get("org.starmesh.daemon.node")).contains("org.starmesh.core");

        // Packages that use no remaining package are taken away. Those that stay are on a cycle, or lead to one.
        while (uses.values().removeIf(Set::isEmpty)) {
            uses.values().forEach(used -> used.retainAll(uses.keySet()));
        }
        assertThat(uses).isEmpty();
    }
}
