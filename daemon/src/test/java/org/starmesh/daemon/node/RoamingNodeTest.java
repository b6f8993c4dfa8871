package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.status.KernelStatus;

/** What a node accepts inside the subnets of its other interfaces. */
class RoamingNodeTest extends OnSites {
    private Site home;
    private Site visited;
    private int marks;

    /** The home node offers all its subnets in 172.20.0.0/16 and fd00::/16, whatever they are used for. */
    private void build(String... interfaces) throws Exception {
        home = site();
        visited = siteNextTo(home, "mesh0", "10.0.0.2/32");
        home.ip("address add 10.0.0.1/32 dev mesh0");
        for (int i = 0; i < interfaces.length; i++) {
            home.connect(visited, interfaces[i]);
            home.ip("address add 172.20.%d.1/24 dev %s".formatted(i, interfaces[i]));
        }
        home.config.redistribute = List.of(
                RedistributionRule.of(new PrefixRule(Site.prefix("172.20.0.0/16"), false)),
                RedistributionRule.of(new PrefixRule(Site.prefix("fd00::/16"), false)));
        visited.start();
    }

    /** Returns the home node's routes once it has judged these prefixes, which it hears together with a fresh one. */
    private String routesAfterAnnouncing(String... prefixes) throws Exception {
        String mark = "198.18." + ++marks + ".0/24";
        visited.announce(Stream.concat(Stream.of(mark), Stream.of(prefixes)).toArray(String[]::new));
        visited.reload();
        awaitRoute(home, mark);
        return home.routes();
    }

    @Test
    void aClientRoamsFromItsLanButNoOtherSubnetIsCaptured() throws Exception {
        build("lan0", "wan0", "wan1", "wan2", "admin0");
        home.ip(
                "address add fd00:1::1/64 dev lan0",
                "route add default via 172.20.1.254",
                "route add default via 172.20.2.254 table 7",
                "rule add fwmark 7 table 7",
                "address add fd00:3::1/64 dev wan2",
                "route add default from 2001:db8::/48 via fe80::1 dev wan2",
                "address add 192.168.9.1/24 dev admin0");
        home.start();

        assertThat(routesAfterAnnouncing(
                        "172.20.0.50/32",
                        "fd00:1::50/128",
                        "172.20.1.254/32",
                        "172.20.2.50/32",
                        "fd00:3::50/128",
                        "192.168.9.50/32"))
                .contains("172.20.0.50", "fd00:1::50")
                .doesNotContain("172.20.1.254", "172.20.2.50", "fd00:3::50", "192.168.9.50");
        assertThat(home.findings().heldBack()).hasSize(4);
    }

    @Test
    void anUplinkThatLosesItsDefaultRouteStaysProtectedUntilItIsRenumbered() throws Exception {
        build("wan0");
        home.ip("route add default via 172.20.0.254");
        home.config.redistribute = Stream.concat(
                        home.config.redistribute.stream(),
                        Stream.of(RedistributionRule.of(new PrefixRule(Site.prefix("0.0.0.0/0"), true))))
                .toList();
        home.start();
        awaitRoute(visited, "default");
        home.ip("route del default");
        awaitNoRoute(visited, "default");
        home.reload();
        assertThat(routesAfterAnnouncing("172.20.0.254/32", "172.20.7.50/32")).doesNotContain("172.20.0.254");

        home.ip("address add 172.20.7.1/24 dev wan0", "address del 172.20.0.1/24 dev wan0");
        awaitRoute(home, "172.20.0.254");
        awaitRoute(home, "172.20.7.50");
    }

    @Test
    void aLinkLocalFallbackMakesNoUplink() throws Exception {
        build("lan0", "lan1", "lan2");
        home.ip(
                "address add 169.254.7.7/16 dev lan0",
                "route add default dev lan0 src 169.254.7.7 metric 1000",
                "address add 169.254.8.8/16 dev lan1 scope link",
                "route add default dev lan1 metric 1001",
                "route add default via 169.254.0.1 dev lan2 onlink metric 1002");
        home.start();

        assertThat(routesAfterAnnouncing("172.20.0.50/32", "172.20.1.50/32", "172.20.2.50/32"))
                .contains("172.20.0.50", "172.20.1.50", "172.20.2.50");
    }

    @Test
    void onlyAnAllowThatNamesThePrefixWinsOverTheGuard() throws Exception {
        build("wan0");
        home.ip("route add default via 172.20.0.254");
        home.config.set(
                DaemonSettings.ALLOW,
                List.of(
                        new PrefixRule(Site.prefix("0.0.0.0/0"), false),
                        new PrefixRule(Site.prefix("172.20.0.0/24"), false),
                        new PrefixRule(Site.prefix("172.20.0.50/32"), false)));
        home.start();

        assertThat(routesAfterAnnouncing("172.20.0.50/32", "172.20.0.51/32"))
                .contains("172.20.0.50")
                .doesNotContain("172.20.0.51");
        assertThat(home.findings().heldBack())
                .extracting(KernelStatus.HeldBack::prefix)
                .containsExactly(Site.prefix("172.20.0.51/32"));
    }
}
