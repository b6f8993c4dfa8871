package org.starmesh.lab.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.TestMesh;

/**
 * Opens node 0's map in a browser. After each test it checks that the page loaded nothing from elsewhere and raised no
 * error.
 */
final class MapViewer implements AfterEachCallback, AfterAllCallback {
    /** The page changes only every two seconds, and each look costs the driver and the browser a round trip. */
    private static final double SECONDS_BETWEEN_LOOKS = 0.2;

    final TestMesh net = TestMesh.forAllTests();
    private final boolean shared;
    private Browser browser;

    private MapViewer(boolean shared) {
        this.shared = shared;
    }

    static MapViewer forEachTest() {
        return new MapViewer(false);
    }

    /** Keeps the mesh and the browser from one test to the next. */
    static MapViewer forAllTests() {
        return new MapViewer(true);
    }

    Browser open(Mesh mesh) {
        if (browser == null) {
            browser = new Browser(mesh.node(0));
        }
        browser.open(Browser.MAP);
        awaitText("#freshness", "Live");
        return browser;
    }

    static String router(String id) {
        return "#nodes [data-router='" + id + "']";
    }

    /** The links that are drawn in this style, each as its two ends, such as "10.1.0.1 10.1.0.2". */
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
        assertThat(Wait.until(TestMesh.LIMIT, SECONDS_BETWEEN_LOOKS, condition))
                .as(() -> what + "; the page reads " + browser.each("body", "e.innerText") + browser.console())
                .isTrue();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        try {
            net.afterEach(context);
            if (browser != null) {
                assertThat(browser.requests())
                        .contains(Browser.MAP + "map.json")
                        .allMatch(url ->
                                url.equals(Browser.MAP) || (url.startsWith(Browser.MAP) && url.endsWith("/map.json")));
                assertThat(browser.console()).allMatch(line -> line.contains("map.json - Failed to load resource"));
            }
        } finally {
            if (!shared) {
                afterAll(context);
            }
        }
    }

    @Override
    public void afterAll(ExtensionContext context) {
        try {
            if (browser != null) {
                browser.close();
            }
        } finally {
            net.afterAll(context);
        }
    }
}
