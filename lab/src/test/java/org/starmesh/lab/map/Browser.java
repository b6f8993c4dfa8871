package org.starmesh.lab.map;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.List;
import java.util.stream.Collectors;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/**
 * Headless Chromium inside a node's namespace. This class speaks WebDriver itself, because each socket must be opened
 * in that namespace, and Selenium opens sockets on its own threads.
 */
final class Browser implements AutoCloseable {
    static final String MAP = "http://127.0.0.1:" + DaemonPorts.STARMESH + "/";
    static final String ESCAPE = "\ue00c";
    static final String ENTER = "\ue007";
    static final String UP = "\ue013";
    static final String DOWN = "\ue015";

    private static final int DRIVER_PORT = 9515;
    private static final String ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

    /** The lab runs as root, for whom Chromium has no sandbox. */
    private static final List<String> FLAGS = List.of(
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--disable-component-update",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
            "--window-size=1280,900");

    private final Namespace namespace;
    private final String session;

    Browser(MeshNode node) {
        Needs.lab(Prerequisites.Tool.CHROMIUM, Prerequisites.Tool.CHROMEDRIVER);
        namespace = node.namespace();
        String folder = namespace.lab().folder().toString();
        ChildProcess driver = namespace.start(
                List.of("env", "HOME=" + folder, "TMPDIR=" + folder, "chromedriver", "--port=" + DRIVER_PORT));
        assertThat(Wait.until(TestMesh.LIMIT, () -> driver.out().contains("started successfully")))
                .as(() -> driver.out() + driver.err())
                .isTrue();
        String flags = FLAGS.stream().map(Browser::quoted).collect(Collectors.joining(","));
        session = "/session/"
                + request("POST", "/session", """
                {"capabilities": {"alwaysMatch": {"goog:chromeOptions": {"args": [%s]},
                    "goog:loggingPrefs": {"browser": "ALL", "performance": "ALL"}}}}""".formatted(flags))
                        .get("sessionId")
                        .asString();
    }

    void open(String url) {
        post("/url", "{\"url\": \"about:blank\"}");
        post("/url", "{\"url\": " + quoted(url) + "}");
    }

    /** Runs a function's body in the page. */
    JsonValue run(String script) {
        return post("/execute/sync", "{\"args\": [], \"script\": " + quoted(script) + "}");
    }

    /** An expression's value for each element {@code e} that matches. */
    List<String> each(String selector, String expression) {
        return run("return [...document.querySelectorAll(%s)].map(e => String(%s))"
                        .formatted(quoted(selector), expression))
                .items()
                .stream()
                .map(JsonValue::asString)
                .toList();
    }

    /** The text of the matching elements that are visible. */
    String text(String selector) {
        return String.join("\n", each(selector, "e.checkVisibility() ? e.textContent : ''"));
    }

    int count(String selector) {
        return each(selector, "0").size();
    }

    /** Clicks with the mouse at the element's center. As for a user, another element that covers it gets the click. */
    void click(String selector) {
        press("mouse", selector);
    }

    void tap(String selector) {
        press("touch", selector);
    }

    private void press(String pointer, String selector) {
        post("/actions", """
                {"actions": [{"type": "pointer", "id": "%s", "parameters": {"pointerType": "%s"}, "actions": [
                    {"type": "pointerMove", "x": 0, "y": 0, "origin": {"%s": "%s"}},
                    {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0}]}]}""".formatted(pointer, pointer, ELEMENT, find(selector)));
    }

    void type(String selector, String keys) {
        post("/element/" + find(selector) + "/value", "{\"text\": " + quoted(keys) + "}");
    }

    void becomePhone(int width, int height) {
        devTools(
                "Emulation.setDeviceMetricsOverride",
                "{\"width\": %d, \"height\": %d, \"deviceScaleFactor\": 1, \"mobile\": true}".formatted(width, height));
    }

    void becomeDesktop() {
        devTools("Emulation.clearDeviceMetricsOverride", "{}");
    }

    /** Shortens the timeouts of every page that is opened from now on. */
    void hasten(int factor) {
        String script = "{ const real = setTimeout; window.setTimeout = (run, ms = 0) => real(run, ms / %d); }"
                .formatted(factor);
        devTools("Page.addScriptToEvaluateOnNewDocument", "{\"source\": " + quoted(script) + "}");
    }

    void hide() {
        post("/window/minimize", "{}");
    }

    void unhide() {
        post("/window/maximize", "{}");
    }

    /** The addresses that the page has asked for since the last call. */
    List<String> requests() {
        return log("performance").stream()
                .map(entry -> JsonValue.parse(entry).get("message"))
                .filter(event -> event.get("method").asString().equals("Network.requestWillBeSent"))
                .map(event -> event.get("params").get("request").get("url").asString())
                .filter(url -> !url.startsWith("data:"))
                .toList();
    }

    /** Errors, violations of the content security policy and failed requests since the last call. */
    List<String> console() {
        return log("browser");
    }

    private List<String> log(String type) {
        return post("/se/log", "{\"type\": " + quoted(type) + "}").items().stream()
                .map(entry -> entry.get("message").asString())
                .toList();
    }

    private void devTools(String command, String parameters) {
        post("/goog/cdp/execute", "{\"cmd\": " + quoted(command) + ", \"params\": " + parameters + "}");
    }

    private String find(String selector) {
        return post("/element", "{\"using\": \"css selector\", \"value\": " + quoted(selector) + "}")
                .get(ELEMENT)
                .asString();
    }

    private JsonValue post(String path, String body) {
        return request("POST", session + path, body);
    }

    private JsonValue request(String method, String path, String body) {
        return namespace.call(() -> {
            HttpURLConnection http = (HttpURLConnection)
                    URI.create("http://127.0.0.1:" + DRIVER_PORT + path).toURL().openConnection(Proxy.NO_PROXY);
            http.setRequestMethod(method);
            // The JDK would reuse a kept-alive connection for a browser in another namespace.
            http.setRequestProperty("Connection", "close");
            http.setReadTimeout((int) TestMesh.LIMIT.toMillis());
            http.setDoOutput(true);
            http.getOutputStream().write(body.getBytes(UTF_8));
            boolean ok = http.getResponseCode() == HttpURLConnection.HTTP_OK;
            try (InputStream in = ok ? http.getInputStream() : http.getErrorStream()) {
                JsonValue value =
                        JsonValue.parse(new String(in.readAllBytes(), UTF_8)).get("value");
                if (!ok) {
                    throw new IOException(path + ": " + value.get("message"));
                }
                return value;
            }
        });
    }

    static String quoted(String text) {
        return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
    }

    @Override
    public void close() {
        request("DELETE", session, "{}");
    }
}
