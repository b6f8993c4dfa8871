package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.DaemonSettings;

/** Links that are up, and still lose traffic. */
class BrokenLinksTest extends DiagnosedSites {
    private static void nft(Site site, String hook, String rules) throws Exception {
        String type = hook.equals("postrouting") ? "nat" : "filter";
        site.sh("nft 'flush ruleset; table inet t { chain c { type " + type + " hook " + hook + " priority 0; " + rules
                + "; }; }'");
    }

    private static boolean pings(Site site, String address) throws Exception {
        return site.sh("ping -c1 -W1 " + address + " >/dev/null && echo yes || echo no")
                .equals("yes");
    }

    @Test
    void aFirewallThatDropsWhatIsRelayedIsNamedWithACommandThatMendsIt() throws Exception {
        build();
        converge();
        nft(
                relay,
                "forward",
                "iifname mesh0 ip saddr != 10.0.0.0/8 drop; tcp dport { 25, 445 } reject; ct state invalid drop");
        assertNothingFound(relay);
        nft(relay, "forward", "policy drop; iifname \"mesh*\" oifname \"mesh*\" accept");
        assertNothingFound(relay);
        nft(relay, "forward", "ip saddr 10.3.0.0/24 drop");
        assertOnlyANote(relay, "drops some IPv4");

        nft(relay, "forward", "policy drop; ether saddr 02:00:00:00:00:01 accept");
        assertOnlyANote(relay, "unless a rule that doctor cannot judge");
        nft(relay, "forward", "ip daddr != 10.0.0.0/8 drop");
        assertFoundAndMended(relay, "drops IPv4 traffic forwarded from mesh0 to mesh1:");

        nft(relay, "forward", "policy drop; ct state established accept");
        assertFoundAndMended(
                relay,
                "drops IPv4 and IPv6 traffic forwarded from mesh0 to mesh1, from mesh1 to mesh0",
                "drop policy of chain c");
        assertThat(pings(near, "10.0.0.3")).isTrue();

        for (String tool : List.of("iptables-nft", "ip6tables-nft", "iptables-legacy", "ip6tables-legacy")) {
            relay.sh(tool + " -A FORWARD -j REJECT");
            assertFoundAndMended(relay, tool + " -I FORWARD -i mesh0 -o mesh1 -j ACCEPT");
        }
        assertThat(pings(near, "fd00::3")).isTrue();

        nft(relay, "forward", "meta l4proto udp drop");
        assertFoundAndMended(relay, "such as UDP");
        nft(relay, "forward", "policy drop");
        relay.sh("iptables-legacy -I FORWARD -j DROP");
        assertFoundAndMended(relay, "table inet t", "iptables-legacy table filter");

        relay.sh("nft 'table arp a { chain i { type filter hook input priority 0; arp operation request drop; }; }'");
        assertFoundAndMended(relay, "drops ARP arriving on mesh0, arriving on mesh1,");
        relay.sh(
                "nft 'flush ruleset; table arp a { chain o { type filter hook output priority 0; oifname eth0 drop; }; }'");
        assertNothingFound(relay);

        nft(relay, "postrouting", "masquerade");
        assertThat(inspect(relay).problems().toString()).contains("NAT");
        nft(relay, "input", "policy drop; icmpv6 type nd-neighbor-solicit accept");
        assertFoundAndMended(relay, "UDP port 61269 arriving on mesh0");

        nft(near, "forward", "policy drop");
        assertOnlyANote(near, "would drop");
    }

    @Test
    void aGatewayMustLetTheMeshReachItsUplinkAndItsLanTheMesh() throws Exception {
        build();
        converge();
        nft(far, "postrouting", "oifname wan0 masquerade");
        assertNothingFound(far);
        nft(far, "forward", "policy drop; ct state established accept; iifname { mesh1, lan0 } accept");
        assertNothingFound(far);
        nft(far, "forward", "policy drop; ct state established accept; iifname lan0 accept; oifname wan0 accept");
        assertOnlyANote(far, "from mesh1 to lan0");
        nft(far, "forward", "policy drop; ct state established accept; iifname lan0 oifname wan0 accept");
        assertFoundAndMended(far, "from mesh1 to wan0", "from lan0 to mesh1");
        nft(far, "forward", "policy drop; iifname { mesh1, lan0 } accept");
        assertFoundAndMended(far, "even the replies", "from wan0 to mesh1", "ct state established");
        nft(far, "forward", "policy drop; ct state established accept; ip saddr 10.3.0.0/24 accept");
        assertFoundAndMended(far, "from mesh1 to wan0");
        nft(far, "forward", "policy drop");
        assertFoundAndMended(far, "from mesh1 to wan0", "from wan0 to mesh1");

        nft(far, "postrouting", "oifname wan0 masquerade");
        far.sh("nft 'table ip bcp38 { chain c { type filter hook postrouting priority 200;"
                + " oifname wan0 ip saddr != 192.0.2.2 drop; }; }'");
        assertNothingFound(far);
    }

    @Test
    void theRemedyCoversEveryPairOfInterfaces() throws Exception {
        build();
        Site third = siteNextTo(relay, "mesh2", "10.0.0.4/32", "fd00::4/128");
        Site fourth = siteNextTo(relay, "mesh3", "10.0.0.5/32", "fd00::5/128");
        relay.ip("address add 10.0.0.2/32 dev mesh2", "address add 10.0.0.2/32 dev mesh3");
        third.start();
        fourth.start();
        converge();
        awaitRoute(relay, "10.0.0.4 ");
        awaitRoute(relay, "10.0.0.5 ");
        relay.sh("iptables-nft -P FORWARD DROP");
        assertFoundAndMended(relay, " and 6 more: see");
    }

    @Test
    void inNsrTheNodesOwnTrafficMustPassTheTunDevice() throws Exception {
        Site alone = site();
        addCable(alone, "mesh0", "10.0.0.1/32");
        alone.routeOn("mesh0");
        alone.config.set(DaemonSettings.MODE, Mode.NSR);
        alone.start();
        awaitRoute(alone, "starmesh0");
        nft(alone, "input", "policy drop; udp dport 61269-61270 accept");
        assertNothingFound(alone);
        nft(alone, "input", "policy drop; iifname mesh0 accept");
        assertFoundAndMended(alone, "own IPv4 traffic arriving on starmesh0");
        nft(alone, "output", "policy drop; oifname mesh0 accept");
        assertFoundAndMended(alone, "leaving by starmesh0");
    }

    @Test
    void aLinkWithoutIpv4NeedsNeighborDiscovery() throws Exception {
        Site alone = site();
        addCable(alone, "mesh0", "fd00::1/128");
        alone.routeOn("mesh0");
        alone.start();
        await("it uses the interface", () -> alone.snapshot().interfacesUp() == 1);
        nft(alone, "input", "policy drop; ct state established accept; udp dport 61269 accept");
        assertFoundAndMended(alone, "neighbor discovery arriving on mesh0");
        alone.sh("ip6tables-legacy -A INPUT ! -p udp -j DROP");
        assertFoundAndMended(alone, "neighbor discovery arriving on mesh0");
    }

    @Test
    void aNeighborWithASmallerMtuIsNamed() throws Exception {
        build();
        converge();
        near.ip("link set mesh0 mtu 1400");
        await(
                "the relay finds it",
                () -> inspect(relay).problems().toString().contains("10.0.0.1 on mesh0, but those of its MTU, 1500"));
        relay.ip("link set mesh0 mtu 1400");
        await("it is mended", () -> inspect(relay).problems().isEmpty());
    }

    @Test
    void aStaticEntryWithTheWrongMacAddressIsNamed() throws Exception {
        List<Site> sites = segment("a 1", "b 2");
        Site site = sites.get(0);
        awaitRoute(site, "10.0.0.2");
        site.ip("neighbor replace 10.0.0.2 dev mesh0 lladdr 02:00:00:00:00:0b nud permanent");
        assertThat(site.findings().parts().problems()).isEmpty();
        site.ip("neighbor replace 10.0.0.2 dev mesh0 lladdr 02:00:00:00:00:99 nud permanent");
        assertThat(site.findings().parts().problems().toString())
                .contains("to 02:00:00:00:00:99", "ip neighbor del 10.0.0.2 dev mesh0");
    }

    /** Nodes on one segment. Each has an id of its own. */
    private List<Site> segment(String... macsAndAddresses) throws Exception {
        Site hub = site();
        hub.ip("link add air up type bridge mcast_snooping 0 ageing_time 0");
        List<Site> sites = new ArrayList<>();
        for (String each : macsAndAddresses) {
            String cable = "mesh" + sites.size();
            Site site = siteNextTo(hub, cable, "10.0.0." + each.charAt(2) + "/32");
            site.ip("link set " + cable + " address 02:00:00:00:00:0" + each.charAt(0));
            hub.ip("link set " + cable + " master air");
            site.config.set(DaemonSettings.ROUTER_ID, Optional.of(new RouterId(0x0a090001 + sites.size())));
            sites.add(site);
        }
        for (Site site : sites) {
            site.start();
        }
        return sites;
    }

    private void awaitProblem(Site site, String text) throws Exception {
        await(
                "doctor says: " + text,
                () -> site.findings().parts().problems().toString().contains(text));
    }

    @Test
    void aMacAddressThatTwoNodesShareIsNamedByBothAndByTheirNeighbor() throws Exception {
        List<Site> sites = segment("a 1", "b 2", "b 3");
        awaitProblem(sites.get(0), "share the MAC address 02:00:00:00:00:0b");
        awaitProblem(sites.get(1), "10.0.0.3 on mesh1 has this node's MAC address");
    }

    @Test
    void anIpAddressThatTwoNodesShareIsNamedByBothAndByTheirNeighbor() throws Exception {
        List<Site> sites = segment("a 1", "b 2", "c 2");
        awaitProblem(sites.get(0), "share the address 10.0.0.2 on mesh0");
        awaitProblem(sites.get(1), "02:00:00:00:00:0c has this node's address, 10.0.0.2");
    }

    @Test
    void ipv6AddressesThatTwoNodesShareAreNamed() throws Exception {
        List<Site> sites = segment("a 1", "b 2", "c 3");
        for (int i = 1; i <= 2; i++) {
            sites.get(i)
                    .ip(
                            "-6 address flush dev mesh" + i,
                            "address add fe80::1/64 dev mesh" + i,
                            "address add fd00::" + i + "/128 dev mesh" + i);
        }
        Site third = sites.get(0);
        await(
                "the link-local address is named",
                () -> inspect(third).problems().toString().contains("share the address fe80::1 on mesh0"));
        await(
                "its owner names it too",
                () -> inspect(sites.get(1)).problems().toString().contains("has this node's address, fe80::1"));

        third.sh("echo 1 >/proc/sys/net/ipv6/conf/mesh0/accept_dad; ip address add fd00::1/128 dev mesh0");
        await(
                "the failed address is named",
                () -> inspect(third).problems().toString().contains("fd00::1 on another host"));
    }

    @Test
    void anAddressThatNeighborsOnDifferentLinksShareIsNamed() throws Exception {
        build();
        far.ip("address del 10.0.0.3/32 dev mesh1", "address add 10.0.0.1/32 dev mesh1");
        far.config.set(DaemonSettings.ROUTER_ID, Optional.of(new RouterId(0x0a090003)));
        for (Site site : List.of(near, relay, far)) {
            site.start();
        }
        await("it is named", () -> inspect(relay).problems().toString().contains("share the address 10.0.0.1, so"));
    }

    @Test
    void aRenumberedNeighborSharesNothingWithItsFormerSelf() throws Exception {
        build();
        converge();
        near.ip("address add 10.0.0.9/32 dev mesh0", "address del 10.0.0.1/32 dev mesh0");
        awaitRoute(relay, "10.0.0.9 ");
        assertThat(inspect(relay).problems()).isEmpty();
    }

    @Test
    void onDemandARelayThatCannotStartADiscoveryIsANote() throws Exception {
        List<Site> sites = new ArrayList<>(List.of(site()));
        Site middle = sites.get(0);
        for (int i = 1; i <= 2; i++) {
            sites.add(siteNextTo(middle, "mesh" + i, "10.0.0." + i + "/32"));
            middle.ip("address add 10.0.0.9/32 dev mesh" + i);
        }
        for (Site site : sites) {
            site.config.set(DaemonSettings.MODE, Mode.DST);
            site.start();
        }
        await("both links are up", () -> middle.snapshot().neighborsUp() == 2);
        nft(middle, "forward", "policy drop; oifname \"mesh*\" accept");
        assertOnlyANote(middle, "from mesh1 to starmesh0");
    }

    @Test
    void oneMacAddressOnTwoLinksIsFine() throws Exception {
        build();
        near.ip("link set mesh0 address 02:00:00:00:00:0a");
        far.ip("link set mesh1 address 02:00:00:00:00:0a");
        converge();
        assertThat(relay.findings().parts().problems()).isEmpty();
    }
}
