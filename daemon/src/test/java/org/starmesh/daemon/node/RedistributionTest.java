package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Snapshot;

class RedistributionTest extends OnSites {
    private Site gateway;

    private void start(String settings, String... routes) throws Exception {
        gateway = site();
        siteNextTo(gateway, "mesh0", "10.0.0.2/32");
        siteNextTo(gateway, "eth0");
        siteNextTo(gateway, "wwan0");
        gateway.ip(
                "address add 10.0.0.1/32 dev mesh0",
                "address add 192.168.1.2/24 dev eth0",
                "address add 192.168.2.2/24 dev wwan0");
        gateway.ip(routes);
        configure(settings);
        gateway.start();
    }

    private void configure(String settings) throws Exception {
        Config config = ConfigSource.of(Files.writeString(folder.resolve("c.toml"), settings))
                .load()
                .config();
        gateway.config.set(DaemonSettings.MODE, config.mode());
        gateway.config.set(DaemonSettings.ANNOUNCE, config.get(DaemonSettings.ANNOUNCE));
        gateway.config.redistribute = config.redistribute();
    }

    private void awaitAnnounced(String list) throws Exception {
        await(
                list,
                () -> StatusReport.STATUS
                        .render(gateway.snapshot(), Format.TEXT)
                        .contains("  " + list + "\n"));
    }

    private List<String> problemsOf(List<Finding> findings) {
        return findings.stream()
                .filter(finding -> finding.check() == Finding.Check.REDISTRIBUTION)
                .map(Finding::problem)
                .toList();
    }

    @Test
    void theFirstRuleDecidesForARouteAndTheCheapestRouteForAPrefix() throws Exception {
        String rules = """
                redistribute = [
                    { prefix = "0.0.0.0/0 exact", interface = "wwan0", cost = 2000 },
                    { prefix = "0.0.0.0/0 exact", cost = 10 },
                ]
                """;
        start(rules, "route add default via 192.168.2.1 metric 20");
        awaitAnnounced("0.0.0.0/0 cost 2000, 10.0.0.1/32");
        gateway.ip("route add default via 192.168.1.1 metric 10");
        awaitAnnounced("0.0.0.0/0 cost 10, 10.0.0.1/32");
        gateway.ip("link set eth0 down");
        awaitAnnounced("0.0.0.0/0 cost 2000, 10.0.0.1/32");
        configure(rules.replace("2000", "0"));
        gateway.reload();
        awaitAnnounced("0.0.0.0/0, 10.0.0.1/32");
    }

    @Test
    void aRouteThatDiscardsIsOfferedAsAnAggregateButNeverAsAGateway() throws Exception {
        start(
                """
                redistribute = [
                    { prefix = "172.16.0.0/12" }, { prefix = "fd20::/48 exact" }, { prefix = "0.0.0.0/0 exact" },
                    { prefix = "::/0" }, { prefix = "0.0.0.0/0", table = 7 }, { prefix = "20.0.0.0/8", interface = "eth*" },
                ]
                """,
                "route add blackhole 172.20.0.0/16",
                "route add prohibit 172.21.0.0/16",
                "route add throw 172.22.0.0/16",
                "route add unreachable fd20::/48",
                "route add unreachable 2001:db8:7::/48",
                "route add blackhole 20.0.0.0/8",
                "route add unreachable 0.0.0.0/0",
                "route add unreachable 0.0.0.0/0 table 7",
                "route add blackhole 30.0.0.0/8 table 7");
        awaitAnnounced("10.0.0.1/32, 30.0.0.0/8, 172.20.0.0/16, 172.21.0.0/16, fd20::/48");
        assertThat(problemsOf(gateway.findings().parts().notes()))
                .map(note -> note.replaceAll("the rule to redistribute | offers nothing.*", ""))
                .containsExactly("0.0.0.0/0 exact", "::/0", "20.0.0.0/8 on eth*");
        gateway.ip("route del blackhole 172.20.0.0/16", "route del unreachable fd20::/48");
        awaitAnnounced("10.0.0.1/32, 30.0.0.0/8, 172.21.0.0/16");
    }

    @Test
    void aSourceSpecificDefaultIsOfferedAndJsonKeepsItsPrefixesPlain() throws Exception {
        start(
                "redistribute = [{ prefix = '::/0 exact', cost = 5 }]",
                "route add ::/0 from 2001:db8:7::/48 via fe80::1 dev eth0");
        awaitAnnounced("10.0.0.1/32, ::/0 from 2001:db8:7::/48 cost 5");
        Snapshot snapshot = gateway.node.snapshot(Snapshot.Detail.EVERYTHING);
        assertThat(StatusReport.STATUS.render(snapshot, Format.JSON))
                .containsIgnoringWhitespaces("\"announced\": [\"10.0.0.1/32\", \"::/0\"]")
                .containsIgnoringWhitespaces("{\"prefix\": \"::/0\", \"source\": \"2001:db8:7::/48\", \"cost\": 5}");
        assertThat(StatusReport.TOPOLOGY.render(snapshot, Format.JSON))
                .containsIgnoringWhitespaces("{\"prefix\": \"::/0\", \"source\": \"2001:db8:7::/48\"}")
                .doesNotContain(" from ");
    }

    @Test
    void anOnDemandModeSaysThatItCannotOfferASourceSpecificRoute() throws Exception {
        start(
                "mode = 'lvri'\nredistribute = [{ prefix = '::/0 exact' }]",
                "route add ::/0 from 2001:db8:7::/48 via fe80::1 dev eth0");
        await("the log says so", () -> gateway.lines.stream().anyMatch(line -> line.contains("is not offered")));
        assertThat(problemsOf(gateway.findings().parts().problems()))
                .singleElement()
                .asString()
                .contains("::/0 from 2001:db8:7::/48", "lvri");
        gateway.ip("route add ::/0 via fe80::1 dev eth0");
        awaitAnnounced("10.0.0.1/32, ::/0");
        assertThat(problemsOf(gateway.findings().parts().problems())).isEmpty();
    }
}
