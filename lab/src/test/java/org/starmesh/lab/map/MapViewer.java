package org.starmesh.lab.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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

    static final String BOXES =
            "const boxes = selector => [...document.querySelectorAll(selector)].map(e => e.getBoundingClientRect());";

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

    Browser browserAt(Mesh mesh) {
        if (browser == null) {
            browser = new Browser(mesh.node(0));
        }
        return browser;
    }

    Browser open(Mesh mesh) {
        return open(mesh, "");
    }

    /** The suffix is the address's query and fragment. */
    Browser open(Mesh mesh, String suffix) {
        browserAt(mesh).open(Browser.MAP + suffix);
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

    /** The ids along the selected path. */
    List<String> hops() {
        return browser.each("#hops button", "e.dataset.router");
    }

    List<String> places() {
        return browser.each("#nodes g", "e.dataset.router + ' ' + e.getAttribute('transform')");
    }

    long overlapsAmong(String selector) {
        return browser.run(BOXES + """
                const all = boxes(%s);
                const overlap = (p, q) => p.left + 2 < q.right && q.left + 2 < p.right && p.top + 2 < q.bottom && q.top + 2 < p.bottom;
                return all.filter((p, i) => all.slice(0, i).some(q => overlap(p, q))).length;
                """.formatted(Browser.quoted(selector))).asLong();
    }

    /** Routers glide to a new layout. */
    void awaitStill() {
        await(
                "the routers stand still",
                () -> browser.run("return !document.querySelector('#stage').__transition")
                        .asBoolean());
    }

    void awaitText(String selector, String text) {
        await(selector + " says " + text, () -> browser.text(selector).contains(text));
        // The panels change at once, and the drawing only when its layout is done.
        await(
                "the drawing has caught up",
                () -> browser.run("return shown === (latestWhole ?? latest)?.graph")
                        .asBoolean());
    }

    void awaitPath(Integer... nodes) {
        List<String> path = Stream.of(nodes).map(net::address).toList();
        await("the path is " + path, () -> hops().equals(path));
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
                                url.matches(Pattern.quote(Browser.MAP) + "(\\?whole|(.*/)?(map|topology)\\.json)?"));
                assertThat(browser.console()).allMatch(line -> line.contains(".json - Failed to load resource"));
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
                browser = null;
            }
        } finally {
            net.afterAll(context);
        }
    }
}
