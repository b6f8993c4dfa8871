package org.starmesh.lab.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DocumentLinksTest {
    private static final Path ROOT = Path.of("..");
    private static final Pattern RELATIVE_LINK = Pattern.compile("]\\((?![a-z]+:)([^)\\s]+)\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ +(.+)$");

    private record Link(Path page, String target) {}

    @Test
    void everyRelativeLinkLeadsToAFileAndEveryAnchorToAHeading() throws IOException {
        List<Path> pages = new ArrayList<>(List.of(ROOT.resolve("README.md"), ROOT.resolve("CONTRIBUTING.md")));
        try (Stream<Path> files = Files.walk(ROOT.resolve("docs"))) {
            files.filter(file -> file.toString().endsWith(".md")).forEach(pages::add);
        }
        List<Link> links = new ArrayList<>();
        for (Path page : pages) {
            found(RELATIVE_LINK, page).forEach(target -> links.add(new Link(page, target)));
        }
        List<Link> broken = new ArrayList<>();
        for (Link link : links) {
            if (!resolves(link)) {
                broken.add(link);
            }
        }
        assertThat(links).anyMatch(link -> link.target().contains(".md#"));
        assertThat(broken).isEmpty();
    }

    private static boolean resolves(Link link) throws IOException {
        String[] parts = link.target().split("#", 2);
        Path file = parts[0].isEmpty() ? link.page() : link.page().resolveSibling(parts[0]);
        return Files.exists(file)
                && (parts.length == 1
                        || found(HEADING, file).map(DocumentLinksTest::anchorOf).anyMatch(parts[1]::equals));
    }

    /** Turns a heading into an anchor, by GitHub's rules. */
    private static String anchorOf(String heading) {
        return heading.toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N} _-]", "")
                .replace(' ', '-');
    }

    /** The first group of each match in the page, outside its code blocks. */
    private static Stream<String> found(Pattern pattern, Path page) throws IOException {
        String prose = Files.readString(page).replaceAll("(?ms)^```.*?^```", "");
        return pattern.matcher(prose).results().map(each -> each.group(1));
    }
}
