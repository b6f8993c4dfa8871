package org.starmesh.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.starmesh.text.input.JsonValue;

class MonitoringIT {
    private static final String COMPOSE =
            "PROMETHEUS_IMAGE=prometheus docker-compose -p example -f \"$CHECKOUT/docker/compose.yaml\" ";

    @Test
    void everyAlertFiresWhenItShouldAndOnlyThen() throws Exception {
        Host.requireTools("promtool");
        Host.sh("promtool check config \"$CHECKOUT/config/prometheus/prometheus.yml\"");
        Host.sh("promtool test rules src/test/resources/alerts-test.yml");
        assertThat(found("packaging/src/test/resources/alerts-test.yml", "- alertname: (\\w+)"))
                .containsExactlyElementsOf(found("config/prometheus/alerts.yml", "- alert: (\\w+)"));
    }

    @Test
    void inTheComposeExampleEveryQueryHasData() throws Exception {
        Host.requireTools("prometheus", "promtool", "docker-compose", "curl");
        Engine.require();
        Host.sh("""
                "$CHECKOUT/docker/testing/base-image" prometheus | docker import - prometheus \\
                    --change 'CMD ["prometheus", "--config.file=/etc/prometheus/prometheus.yml"]'
                """);
        try {
            Host.sh(COMPOSE + "up -d");
            Host.eventually(
                    () -> assertThat(query("count(starmesh_routes == 3) == 4")).contains("\"value\""));
            Host.eventually(() -> Host.sh("docker exec example_a_1 ping -c1 -W1 10.77.0.3"));
            assertThat(Engine.sh("curl -sSf --noproxy '*' http://" + address("a")
                            + ":61269/metrics | promtool check metrics"))
                    .isEmpty();

            List<JsonValue> panels = JsonValue.parse(
                            Files.readString(Host.CHECKOUT.resolve("config/grafana/starmesh.json")))
                    .get("panels")
                    .items();
            List<String> readByRules =
                    found("config/prometheus/alerts.yml", "\\b((?:starmesh_\\w+|up\\b)(?:\\{.*?})?)");
            assertThat(panels).isNotEmpty();
            assertThat(readByRules).hasSizeGreaterThanOrEqualTo(7);
            for (JsonValue panel : panels) {
                List<JsonValue> queries = panel.get("targets").items();
                assertThat(queries).hasSize(1);
                awaitData(queries.get(0)
                        .get("expr")
                        .asString()
                        .replace("$instance", ".+")
                        .replace("$__rate_interval", "1m"));
            }
            for (String selector : readByRules) {
                awaitData(selector);
            }

            Host.sh("docker exec example_a_1 sh -ec '/example/impair link1 cut; /example/impair link4 cut'");
            awaitData("ALERTS{alertname=\"StarmeshNodeIsolated\", instance=\"a:61269\"}");
            Host.eventually(() -> assertThat(Host.sh("docker inspect -f '{{.State.Health.Status}}' example_b_1"))
                    .isEqualTo("healthy"));
        } finally {
            Host.sh(COMPOSE + "down --timeout 5");
        }
    }

    private static void awaitData(String expression) throws Exception {
        Host.eventually(() -> assertThat(query(expression)).as(expression).contains("\"value\""));
    }

    private static String query(String expression) throws IOException, InterruptedException {
        return Engine.sh("curl -sS --noproxy '*' 'http://127.0.0.1:9090/api/v1/query?query="
                + URLEncoder.encode(expression, UTF_8) + "'");
    }

    private static String address(String service) throws IOException, InterruptedException {
        return Host.sh("docker inspect -f '{{.NetworkSettings.Networks.example_default.IPAddress}}' example_" + service
                + "_1");
    }

    private static List<String> found(String file, String pattern) throws IOException {
        return Pattern.compile(pattern)
                .matcher(Files.readString(Host.CHECKOUT.resolve(file)))
                .results()
                .map(each -> each.group(1))
                .toList();
    }
}
