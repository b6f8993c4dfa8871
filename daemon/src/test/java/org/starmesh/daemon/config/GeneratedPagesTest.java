package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Fails when a file that derives from {@link DaemonSettings} is stale, and leaves a fresh copy in target/. */
class GeneratedPagesTest {
    private static final String MANUAL_PAGE = "docs/running/configuration.md";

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

    @Test
    void theManualPageIsCurrent() throws IOException {
        assertCurrent(MANUAL_PAGE, SettingPages.manualPage(read(MANUAL_PAGE)));
    }

    @Test
    void theManualPageHasATableForEverySection() throws IOException {
        String page = read(MANUAL_PAGE);
        for (Setting<?> each : DaemonSettings.all()) {
            String section = each.section().isTop() ? "top" : each.section().name();
            String marker =
                    "<!--generated:" + (DaemonSettings.CONSTANTS.containsValue(each) ? "constants" : section) + "-->";
            assertThat(page.contains(marker))
                    .withFailMessage("%s needs the lines %s and <!--end-->", MANUAL_PAGE, marker)
                    .isTrue();
        }
    }
}
