package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Fails when a file that derives from {@link DaemonSettings} is stale, and leaves a fresh copy in target/. */
class GeneratedPagesTest {
    /** The pages that hold generated tables. */
    static List<String> manualPages() throws IOException {
        List<String> pages = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(Path.of("../docs/running"), "*.md")) {
            for (Path file : files) {
                if (Files.readString(file).contains("<!--generated:")) {
                    pages.add("docs/running/" + file.getFileName());
                }
            }
        }
        return pages;
    }

    static String manual() throws IOException {
        StringBuilder manual = new StringBuilder();
        for (String page : manualPages()) {
            manual.append(read(page));
        }
        return manual.toString();
    }

    private static String read(String file) throws IOException {
        return Files.readString(Path.of("..", file));
    }

    private static void assertCurrent(String file, String generated) throws IOException {
        Path fresh = Files.writeString(Path.of("target").resolve(Path.of(file).getFileName()), generated);
        assertThat(read(file))
                .withFailMessage("%s is stale. From the top of the checkout, run: cp daemon/%s %s", file, fresh, file)
                .isEqualTo(generated);
    }

    @Test
    void theShippedFileIsCurrent() throws IOException {
        assertCurrent("config/starmesh.toml", SettingPages.shippedFile());
    }

    @ParameterizedTest
    @MethodSource("manualPages")
    void theManualPageIsCurrent(String page) throws IOException {
        assertCurrent(page, SettingPages.manualPage(read(page)));
    }

    @Test
    void theManualHasATableForEverySection() throws IOException {
        String manual = manual();
        for (Setting<?> each : DaemonSettings.all()) {
            String section = each.section().isTop() ? "top" : each.section().name();
            String marker =
                    "<!--generated:" + (DaemonSettings.CONSTANTS.containsValue(each) ? "constants" : section) + "-->";
            assertThat(manual.contains(marker))
                    .withFailMessage("a page in docs/running needs the lines %s and <!--end-->", marker)
                    .isTrue();
        }
    }
}
