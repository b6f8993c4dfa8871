package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Action;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.AnnouncedPrefix;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.InterfaceRule;
import org.starmesh.daemon.config.NamePattern;

/** The tunnels are VXLAN, which most kernels have. */
class TunnelEndpointsTest extends OnSites {
    private static final String PIN = "198.51.100.2 via 192.0.2.1 dev wan";

    private Site spoke;
    private Site hub;

    private static void addTunnel(Site site, String remote) throws Exception {
        site.ip("link add mesh9 up type vxlan id 1 dstport 4789 remote " + remote);
    }

    /** The hub is also the spoke's provider, and the spoke's default route has a higher metric than the daemon's. */
    private void connectByUplink() throws Exception {
        spoke = site();
        hub = siteNextTo(spoke, "wan", "192.0.2.1/24", "2001:db8:1::1/64");
        hub.ip(
                "address add 198.51.100.2/32 dev lo",
                "address add 2001:db8:2::2/128 dev lo",
                "address add 203.0.113.9/32 dev lo");
        spoke.ip(
                "address add 192.0.2.2/24 dev wan",
                "address add 2001:db8:1::2/64 dev wan",
                "route add default via 192.0.2.1 metric 20000");
    }

    private void start(String hubEnd, String spokeEnd) throws Exception {
        addTunnel(spoke, hubEnd);
        addTunnel(hub, spokeEnd);
        spoke.ip("address add 10.0.0.1/32 dev mesh9");
        hub.ip("address add 10.0.0.2/32 dev mesh9");
        spoke.start();
        hub.start();
    }

    @Test
    void thePinFollowsTheUplinkAndGoesWithTheLastRouteThatCaptures() throws Exception {
        connectByUplink();
        hub.announce("0.0.0.0/0", "128.0.0.0/1", "198.51.100.0/24", "198.51.100.2/32");
        start("198.51.100.2", "192.0.2.2");
        spoke.sh("bridge fdb append 00:00:00:00:00:00 dev mesh9 dst 198.51.100.77");
        awaitRoute(spoke, "198.51.100.0/24 via 10.0.0.2");
        awaitRoute(spoke, "198.51.100.77 via 192.0.2.1");
        assertThat(spoke.ip("route get 198.51.100.2")).contains(PIN);
        await("the tunnel carries", () -> spoke.reaches("203.0.113.9"));

        spoke.ip("route del default via 192.0.2.1");
        awaitRoute(spoke, "throw 198.51.100.2");
        assertThat(spoke.findings().toString()).contains("the endpoint 198.51.100.2 of mesh9 is unreachable");
        spoke.ip("route add default via 192.0.2.1");
        awaitRoute(spoke, PIN);

        hub.announce();
        hub.reload();
        awaitNoRoute(spoke, "198.51.100.2");
    }

    @Test
    void sourceSpecificRoutesNeitherCaptureAnEndpointNorHideTheUplink() throws Exception {
        connectByUplink();
        spoke.ip("route add default from 2001:db8:1::/64 via 2001:db8:1::1 metric 20000");
        Prefix sources = Site.prefix("2001:db8:1::/64");
        hub.config.set(
                DaemonSettings.ANNOUNCE,
                List.of(
                        AnnouncedPrefix.of(Site.prefix("::/0").from(sources)),
                        AnnouncedPrefix.of(Site.prefix("2001:db8:2::2/128").from(sources))));
        start("2001:db8:2::2 local 2001:db8:1::2", "2001:db8:1::2");
        awaitRoute(spoke, "default from 2001:db8:1::/64 via fe80");
        awaitRoute(spoke, "2001:db8:2::2 via 2001:db8:1::1 dev wan");
        assertThat(spoke.ip("route get 2001:db8:2::2 from 2001:db8:1::2")).contains("dev wan");
        await("the tunnel carries", () -> spoke.reaches("10.0.0.2"));
    }

    @Test
    void aCatchAllDoesNotKeepTheTunnelDown() throws Exception {
        connectByUplink();
        hub.announce("0.0.0.0/0");
        for (Site site : List.of(spoke, hub)) {
            site.config
                    .set(DaemonSettings.MODE, Mode.NSR)
                    .set(DaemonSettings.MESH_PREFIXES, List.of(Site.prefix("0.0.0.0/0")));
        }
        start("198.51.100.2", "192.0.2.2");
        await("the tunnel is up", () -> spoke.snapshot().neighborsUp() == 1);
        assertThat(spoke.routes()).contains(PIN, "default dev starmesh0");
    }

    /** Joins the ends of a line of nodes by a tunnel that is cheaper than any one link. */
    private void tunnelOverLine(int nodes) throws Exception {
        spoke = site();
        List<Site> line = new ArrayList<>(List.of(spoke));
        for (int n = 2; n <= nodes; n++) {
            Site before = line.get(n - 2);
            line.add(siteNextTo(before, "radio" + n, "10.0.0." + n + "/32"));
            before.ip("address add 10.0.0." + (n - 1) + "/32 dev radio" + n);
        }
        hub = line.get(nodes - 1);
        hub.announce("203.0.113.0/24");
        for (Site site : line) {
            site.routeOn("radio*", "mesh*");
            site.config.interfaceRules = List.of(rule("radio*", 50), rule("mesh*", 1));
            site.start();
        }
        await("the radios carry", () -> spoke.reaches("10.0.0." + nodes));
        addTunnel(spoke, "10.0.0." + nodes);
        addTunnel(hub, "10.0.0.1");
    }

    private static InterfaceRule rule(String name, int cost) {
        return new InterfaceRule(
                new NamePattern(name), Optional.empty(), LinkTuning.DEFAULT.withFixedCost(new Cost(cost)));
    }

    @Test
    void aTunnelOverTheMeshKeepsThePathUnderItEvenOverARestart() throws Exception {
        tunnelOverLine(3);
        awaitRoute(spoke, "dev mesh9");
        await("the tunnel is used", () -> spoke.ip("route get 203.0.113.9").contains("mesh9"));
        assertThat(spoke.routes()).contains("10.0.0.3 via 10.0.0.2 dev radio2");

        spoke.suspend();
        spoke.ip("route add 10.9.9.9 dev radio2 proto 143 metric 14300");
        spoke.start();
        awaitNoRoute(spoke, "10.9.9.9");
        assertThat(spoke.routes()).contains("10.0.0.3 via 10.0.0.2 dev radio2");
        assertThat(spoke.ip("route get 203.0.113.9")).contains("mesh9");
        assertThat(spoke.changes).noneMatch(Action.NeighborDown.class::isInstance);
    }

    @Test
    void aTunnelWhosePacketsARelayHandsBackStopsBeingAShortcut() throws Exception {
        tunnelOverLine(4);
        await("it is demoted", () -> {
            spoke.reaches("10.0.0.4");
            return spoke.findings().toString().contains("mesh9 has the highest cost");
        });
        await("the tunnel is up again", () -> spoke.snapshot().neighborsUp() == 2 && spoke.reaches("10.0.0.4"));
        assertThat(spoke.routes()).doesNotContain("mesh9");
    }

    @Test
    void wireGuardIsFollowedToANewEndpointAndLeftToItsFwmark() throws Exception {
        connectByUplink();
        // The sockets of all namespaces share one folder, so the names must be unique on the machine.
        String name = "mesh" + ProcessHandle.current().pid();
        try {
            String spokeKey = startWireGuard(spoke, name + "s", "10.0.0.1");
            String hubKey = startWireGuard(hub, name + "h", "10.0.0.2");
            spoke.sh("wg set %ss peer %s allowed-ips 0.0.0.0/0 endpoint 198.51.100.2:5000".formatted(name, hubKey));
            hub.sh("wg set %sh peer %s allowed-ips 0.0.0.0/0".formatted(name, spokeKey));
            hub.announce("0.0.0.0/0");
            spoke.start();
            hub.start();
            awaitRoute(spoke, "default via 10.0.0.2");
            assertThat(spoke.ip("route get 198.51.100.2")).contains(PIN);

            hub.ip("address del 198.51.100.2/32 dev lo");
            spoke.sh("wg set %ss peer %s endpoint 203.0.113.9:5000".formatted(name, hubKey));
            await("the pin has moved", () -> {
                spoke.reaches("10.0.0.2");
                return !spoke.routes().contains(PIN);
            });
            assertThat(spoke.ip("route get 203.0.113.9")).contains("dev wan");

            spoke.ip("route add default via 192.0.2.1 table 7", "rule add fwmark 7 lookup 7");
            spoke.sh("wg set %ss fwmark 7".formatted(name));
            spoke.suspend();
            spoke.start();
            await(
                    "only marked packets go round",
                    () -> spoke.ip("route get 203.0.113.9").contains(name));
        } finally {
            // The program ends when its interface goes.
            spoke.sh("ip link del " + name + "s || true");
            hub.sh("ip link del " + name + "h || true");
        }
    }

    private static String startWireGuard(Site site, String name, String address) throws Exception {
        return site.sh("""
                n=%s; wireguard-go $n >/dev/null 2>&1
                wg genkey | wg set $n listen-port 5000 private-key /dev/stdin
                ip address add %s/32 dev $n; ip link set $n up; wg show $n public-key
                """.formatted(name, address));
    }
}
