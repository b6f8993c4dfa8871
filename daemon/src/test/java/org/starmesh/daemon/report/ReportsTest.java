package org.starmesh.daemon.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.UplinkStatus;
import org.starmesh.daemon.web.Metrics;
import org.starmesh.text.Names;
import org.starmesh.text.input.JsonValue;

class ReportsTest {
    private static final Snapshot SNAPSHOT =
            Examples.running(Examples.goodLink(Examples.SECOND)).with(Examples.NAMES);

    private static final UplinkStatus DAMPED = new UplinkStatus(
            "eth0 (IPv4 via 10.0.0.8)",
            "eth0",
            Optional.of(Address.ipv4(0x0a000008)),
            Optional.empty(),
            List.of(Address.ipv4(0xc0000201)),
            UplinkStatus.State.DAMPED,
            2500,
            17_500,
            2,
            Optional.empty());

    private static String ask(StatusReport report, Format format, Snapshot snapshot) {
        return report.render(snapshot, format);
    }

    /** Each value with its place, such as /routes/0/cost=34. */
    private static List<String> leaves(String json) {
        List<String> leaves = new ArrayList<>();
        addLeaves("", JsonValue.parse(json), leaves);
        return leaves;
    }

    private static void addLeaves(String place, JsonValue value, List<String> leaves) {
        if (value.token().isScalarValue()) {
            leaves.add(place + "=" + value.text());
        }
        for (int i = 0; i < value.inner().size(); i++) {
            JsonValue inner = value.inner().get(i);
            addLeaves(place + "/" + (value.isList() ? String.valueOf(i) : inner.name()), inner, leaves);
        }
    }

    private static List<String> documented(StatusReport report) throws IOException {
        Matcher example = Pattern.compile("(?s)### " + Names.of(report) + "\n.*?```json(.*?)```")
                .matcher(Files.readString(Path.of("../docs/running/commands.md")));
        assertThat(example.find()).isTrue();
        return leaves(example.group(1).replace("0.1.0", Names.version()));
    }

    @Test
    void theJsonIsWhatTheManualShows() throws IOException {
        for (StatusReport report : List.of(StatusReport.NEIGHBORS, StatusReport.ROUTES, StatusReport.TOPOLOGY)) {
            assertThat(leaves(ask(report, Format.JSON, SNAPSHOT))).isEqualTo(documented(report));
        }
        assertThat(leaves(ask(StatusReport.STATUS, Format.JSON, SNAPSHOT)))
                .containsAll(documented(StatusReport.STATUS));
    }

    @Test
    void aDampedUplinkShowsInEveryReport() {
        Snapshot snapshot = SNAPSHOT.withUplinks(List.of(DAMPED));
        assertThat(ask(StatusReport.STATUS, Format.TEXT, snapshot))
                .contains("eth0 (IPv4 via 10.0.0.8) is damped: it must answer for another 18 s");
        assertThat(leaves(ask(StatusReport.STATUS, Format.JSON, snapshot)))
                .contains("/uplinks/0/state=damped", "/uplinks/0/hold_down_ms=17500", "/uplinks/0/check/0=192.0.2.1");
        assertThat(Metrics.render(snapshot))
                .contains(
                        "starmesh_uplinks{state=\"damped\"} 1.0",
                        "starmesh_uplinks{state=\"dead\"} 0.0",
                        "starmesh_uplink_up{check=\"192.0.2.1\",uplink=\"eth0 (IPv4 via 10.0.0.8)\"} 0.0");
    }

    @Test
    void whatIsUnknownIsNull() throws IOException {
        assertThat(leaves(ask(StatusReport.NEIGHBORS, Format.JSON, Examples.running(Examples.deadLink()))))
                .contains(
                        "/neighbors/0/cost=null",
                        "/neighbors/0/delivery_out=null",
                        "/neighbors/0/signal_dbm=null",
                        "/neighbors/0/last_down_reason=hello_timeout");
    }

    @Test
    void tablesLineUp() {
        assertThat(ask(
                        StatusReport.NEIGHBORS,
                        Format.TEXT,
                        Examples.running(Examples.goodLink(Examples.SECOND), Examples.deadLink())
                                .with(Examples.NAMES)))
                .isEqualTo("""
                NEIGHBOR  ADDRESS   INTERFACE  STATE  COST  IN   OUT  IN USE  SILENT  SIGNAL   LAST DOWN      ROUND TRIP  SPEED               NAME
                10.0.0.2  10.0.0.2  mesh0      up     18    97%  93%  yes     0.4s    -61 dBm  -              2 ms        23 Mbit/s (driver)  barn
                10.0.0.9  10.0.0.9  mesh0      down   -     50%  -    no      1m 15s  -        hello timeout  -           -                   -
                """);
        assertThat(ask(StatusReport.ROUTES, Format.TEXT, SNAPSHOT)).isEqualTo("""
                PREFIX       NEXT HOP           COST  PATH                            NAMES
                10.0.0.3/32  10.0.0.2 on mesh0  34    10.0.0.1 > 10.0.0.2 > 10.0.0.3  house > barn > 10.0.0.3
                """);
        assertThat(ask(StatusReport.STATUS, Format.TEXT, SNAPSHOT))
                .contains("5 malformed, 6 off_link", "mesh0: up, wireless, 10.0.0.1");
        assertThat(ask(StatusReport.TOPOLOGY, Format.TEXT, SNAPSHOT)).contains("10.0.0.2 (18)*");
    }

    @Test
    void metricsCarryTheFigures() {
        String link = "address=\"10.0.0.2\",direction=\"out\",interface=\"mesh0\",neighbor=\"10.0.0.2\"";
        assertThat(Metrics.render(SNAPSHOT).lines())
                .contains(
                        "starmesh_control_bytes_total{direction=\"received\",type=\"hello\"} 204.0",
                        "starmesh_dropped_packets_total{reason=\"off_link\"} 6.0",
                        "starmesh_updates_total{rule=\"lora_1\"} 3.0",
                        "starmesh_netlink_errors_total 8.0",
                        "starmesh_link_delivery_ratio{" + link + "} 0.93");
    }

    @Test
    void theSeriesOfAVanishedNeighborVanish() {
        assertThat(Metrics.render(Examples.running(Examples.deadLink()))).contains("10.0.0.9");
        assertThat(Metrics.render(SNAPSHOT)).doesNotContain("10.0.0.9");
    }

    @Test
    void aCrowdOfNeighborsHasBoundedSeries() {
        NeighborStatus[] crowd = new NeighborStatus[2048];
        Arrays.setAll(crowd, i -> i < 1000 ? Examples.deadLink() : Examples.goodLink(Examples.peer("mesh0", i)));
        String scrape = Metrics.render(Examples.running(crowd));
        assertThat(scrape.lines().filter(line -> !line.startsWith("#"))).hasSizeBetween(900, 1100);
        assertThat(scrape)
                .contains("starmesh_neighbors 1048.0", "starmesh_omitted{kind=\"link\"} 1948.0")
                .doesNotContain("10.0.0.9\"");
    }

    @Test
    void theManualHasEveryMetricAndEveryReason() throws IOException {
        String manual = Files.readString(Path.of("../docs/running/metrics.md"));
        String scrape = Metrics.render(Examples.running(Examples.goodLink(Examples.SECOND), Examples.deadLink())
                .withUplinks(List.of(DAMPED)));
        assertThat(found("`(starmesh_\\w+)`", manual)).isEqualTo(found("(?m)^(starmesh_\\w+)", scrape));
        assertThat(found("`(\\w+)`", manual)).containsAll(found("(?:reason|type)=\"(\\w+)", scrape));
    }

    @Test
    void anOddInterfaceNameStaysText() throws IOException {
        Snapshot odd = Examples.running(Examples.goodLink(Examples.peer("a\"b\\c", 2)));
        assertThat(leaves(ask(StatusReport.NEIGHBORS, Format.JSON, odd))).contains("/neighbors/0/interface=a\"b\\c");
        assertThat(Metrics.render(odd)).contains("interface=\"a\\\"b\\\\c\"");
    }

    @Test
    void anOddRouterNameStaysText() {
        String name = "a\"b\\N &lt; 農場";
        Snapshot odd = SNAPSHOT.with(Examples.names(name, name));
        assertThat(leaves(ask(StatusReport.NEIGHBORS, Format.JSON, odd))).contains("/neighbors/0/name=" + name);
        assertThat(leaves(ask(StatusReport.TOPOLOGY, Format.JSON, odd))).contains("/nodes/1/label=" + name);
        assertThat(Metrics.render(odd)).contains("starmesh_name_info{name=\"a\\\"b\\\\N &lt; 農場\"} 1");
        assertThat(ask(StatusReport.TOPOLOGY, Format.DOT, odd))
                .contains("[label=\"10.0.0.2\\n\\\"a\\\\\\\"b\\\\\\\\N &amp;lt; 農場\\\"\"];");
    }

    @Test
    void statusAndTopologyShowNames() {
        assertThat(ask(StatusReport.STATUS, Format.TEXT, SNAPSHOT))
                .containsPattern("Name +house\nPosition +51.3397, 12.3731\n");
        assertThat(ask(StatusReport.TOPOLOGY, Format.TEXT, SNAPSHOT)).containsPattern("10.0.0.2/32 +- +barn\n");
    }

    private static Set<String> found(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(each -> each.group(1))
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
