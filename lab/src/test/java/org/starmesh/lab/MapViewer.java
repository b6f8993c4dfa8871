package org.starmesh.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Someone who looks at node 0's map. Whatever the test does, the page must load nothing from elsewhere and raise no error. */
final class MapViewer implements AfterEachCallback {
    final TestMesh net = TestMesh.forEachTest();
    private Browser browser;

    Browser open(Mesh mesh) {
        browser = new Browser(mesh.node(0));
        browser.open(Browser.MAP);
        awaitText("#freshness", "Live");
        return browser;
    }

    static String router(String id) {
        return "#nodes [data-router='" + id + "']";
    }

    /** Each as its two ends, such as "10.1.0.1 10.1.0.2". */
    List<String> links(String style) {
        return browser.each("#links ." + style, "e.dataset.link");
    }

    List<String> hops() {
        return browser.each("#hops button", "e.textContent");
    }

    List<String> places() {
        return browser.each("#nodes g", "e.dataset.router + ' ' + e.getAttribute('transform')");
    }

    void awaitText(String selector, String text) {
        await(selector + " says " + text, () -> browser.text(selector).contains(text));
    }

    void awaitRouters(int count) {
        await(count + " routers are drawn", () -> browser.count("#nodes g:not(.gone)") == count);
    }

    void await(String what, BooleanSupplier condition) {
        assertThat(Wait.until(TestMesh.LIMIT, condition))
                .as(() -> what + "; the page reads " + browser.each("body", "e.innerText") + browser.console())
                .isTrue();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        try {
            if (browser != null) {
                checkAndClose();
            }
        } finally {
            net.afterEach(context);
        }
    }

    private void checkAndClose() {
        try (Browser ending = browser) {
            assertThat(ending.requests())
                    .contains(Browser.MAP + "map.json")
                    .allMatch(url ->
                            url.equals(Browser.MAP) || (url.startsWith(Browser.MAP) && url.endsWith("/map.json")));
            assertThat(ending.console()).allMatch(line -> line.contains("map.json - Failed to load resource"));
        }
    }
}
