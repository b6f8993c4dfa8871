package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RedistributionRule;

class HiddenRoutesTest extends DiagnosedSites {
    private void assertHides(String commands, String... words) throws Exception {
        near.ip(commands.split("; "));
        assertFoundAndMended(near, words);
    }

    @Test
    void whatHidesARouteIsNamedWithACommandThatMendsIt() throws Exception {
        build();
        converge();
        List.of(near, relay, far).forEach(DiagnosedSites::assertNothingFound);

        assertHides("route add 10.0.0.3 via 198.51.100.1", "10.0.0.3/32", "via 198.51.100.1 dev eth0");
        assertHides("route add fd00::3 dev eth0 metric 1 proto bird", "fd00::3/128", "proto bird");
        assertHides("address add 10.0.0.1 peer 10.0.0.3 dev eth0", "10.0.0.3/32", "without 'peer'");
        assertHides("route add 10.3.0.0/25 dev eth0; route add 10.3.0.128/25 dev eth0", "10.3.0.0/24", "10.3.0.128/25");
        assertHides("route add 10.3.0.0/24 dev mesh0", "10.3.0.0/24 dev mesh0");
        assertHides("route add blackhole 10.3.0.0/24", "hidden by 'blackhole 10.3.0.0/24");
        assertHides("route add unreachable fd00::3 metric 1", "unreachable fd00::3/128");
        assertHides("route add prohibit default", "0.0.0.0/0");
        assertHides("route add throw 10.0.0.3", "throw 10.0.0.3/32");
        assertHides("route add default dev mesh0", "0.0.0.0/0", "no gateway");
        assertHides(
                "rule add priority 900 to 10.3.0.0/16 prohibit",
                "10.3.0.0/24",
                "900: from all to 10.3.0.0/16 prohibit");
        assertHides(
                "route add default via 198.51.100.1 table 7; rule add priority 800 lookup 7",
                "10.0.0.2/32",
                "lookup 7");
        assertHides("route add blackhole 10.0.0.0/8 table 8; rule add priority 700 from 10.0.0.1 lookup 8", "table 8");
        near.ip("rule del priority 800", "link set eth0-far down");
        await("the carrier is lost", () -> near.ip("link show eth0").contains("LOWERLAYERDOWN"));
        assertHides("route add default via 198.51.100.1", "0.0.0.0/0", "no carrier");

        relay.ip("rule add priority 600 iif mesh0 blackhole");
        assertFoundAndMended(relay, "iif mesh0 blackhole", "10.0.0.3/32");

        near.ip("address add 10.3.0.9/24 dev eth0", "address add 10.0.0.3/32 dev lo");
        assertThat(inspect(near).problems().toString())
                .contains("10.3.0.0/24 dev eth0 proto kernel", "announces 10.0.0.3/32");
    }

    @Test
    void whatMayBeMeantIsAtMostANote() throws Exception {
        build();
        converge();
        near.ip(
                "route add 10.0.0.3 via 10.0.0.2 dev mesh0 onlink",
                "route add 10.0.0.2 dev mesh0",
                "route add 10.3.0.96/28 via 10.0.0.2 dev mesh0 onlink",
                "route add 10.3.0.0/24 dev eth0 metric 20000",
                "route add 10.0.0.0/8 dev eth0",
                "route add default dev eth0 table 7",
                "rule add fwmark 1 lookup 7",
                "rule add from 198.51.100.2 lookup 7");
        assertNothingFound(near);

        near.ip("route add blackhole 10.3.0.7", "rule add to 10.3.0.8 prohibit", "route add 10.3.0.12/30 dev eth0");
        assertOnlyANote(near, "part of a learned prefix, 10.3.0.7/32", "10.3.0.8/32 prohibit", "10.3.0.12/30");

        near.ip("route add 10.3.0.0/24 via 198.51.100.1 proto babel", "route add default via 198.51.100.1");
        assertOnlyANote(near, "10.3.0.0/24 follows babeld", "0.0.0.0/0 is hidden");

        near.config.redistribute = List.of(RedistributionRule.of(new PrefixRule(Site.prefix("0.0.0.0/0"), true)));
        near.reload();
        await("it is a gateway", () -> near.snapshot().announced().contains(Site.prefix("0.0.0.0/0")));
        assertThat(inspect(near).toString()).doesNotContain("0.0.0.0/0");
    }

    @Test
    void aTableOfOurOwnNeedsARule() throws Exception {
        build();
        near.config.set(DaemonSettings.KERNEL_TABLE, 100);
        converge();
        assertFoundAndMended(near, "no rule looks up table 100", "ip rule add", "ip -6 rule add");

        near.ip("rule del lookup 100", "rule add priority 40000 lookup 100", "route add default via 198.51.100.1");
        assertFoundAndMended(near, "10.0.0.3/32", "lookup main");

        near.ip("rule del lookup 100", "rule del lookup 100", "rule add fwmark 1 lookup 100");
        assertOnlyANote(near, "only some packets use table 100");

        near.ip(
                "route del default",
                "rule add priority 40000 lookup 100",
                "route add 10.0.0.0/24 dev mesh0 proto kernel");
        assertFoundAndMended(near, "the route to 10.0.0.3/32 is hidden");
    }

    @Test
    void rulesForOtherSendersAreTriedWithThem() throws Exception {
        build();
        relay.config.set(DaemonSettings.KERNEL_TABLE, 100);
        relay.ip("rule add iif lo lookup 100");
        relay.sh("ip -6 rule add lookup 100");
        converge();
        assertFoundAndMended(relay, "table 100 for packets from mesh0 to", "packets from mesh1 to 10.0.0.1/32");

        relay.ip("rule add priority 500 from 10.3.0.0/24 prohibit");
        assertFoundAndMended(relay, "from 10.3.0.0/24 prohibit", "10.0.0.1/32");

        far.ip("route add default via 192.0.2.1 table 7", "rule add priority 500 iif lan0 lookup 7");
        assertFoundAndMended(far, "iif lan0 lookup 7", "10.0.0.1/32");

        near.ip("rule add priority 0 to 10.0.0.3 prohibit");
        assertFoundAndMended(near, "10.0.0.3/32");
        assertThat(near.ip("rule show")).contains("lookup local");
    }

    @Test
    void aDefaultRouteWhoseNextHopDoesNotAnswerIsAProblem() throws Exception {
        build();
        converge();
        near.ip("route add default via 198.51.100.1", "neighbor add 198.51.100.1 dev eth0 nud failed");
        assertFoundAndMended(near, "0.0.0.0/0 is hidden", "does not answer");
        far.ip("neighbor replace 192.0.2.1 dev wan0 nud failed");
        assertThat(inspect(far).problems().toString()).contains("offers the uplink", "via 192.0.2.1");
    }

    @Test
    void onDemandARouteThatKeepsAHostFromBeingSoughtIsNamed() throws Exception {
        Site alone = site();
        addCable(alone, "mesh0", "10.0.0.1/32");
        alone.routeOn("mesh0");
        alone.config.set(DaemonSettings.MODE, Mode.NSR);
        alone.start();
        awaitRoute(alone, "starmesh0");
        assertNothingFound(alone);
        alone.ip("address add 10.0.0.1 peer 10.0.0.3 dev mesh0");
        assertFoundAndMended(alone, "10.0.0.3/32");
        alone.ip("route add 10.0.0.4 dev mesh0");
        assertNothingFound(alone);
        alone.ip("route add blackhole 10.0.0.5");
        assertFoundAndMended(alone, "10.0.0.5/32");
        alone.ip("route add unreachable 10.0.7.0/24", "rule add priority 900 to 10.0.8.0/24 prohibit");
        assertFoundAndMended(alone, "the search for 10.0.7.0/24", "the search for 10.0.8.0/24");
        alone.ip("route add 10.0.0.6 via 10.0.0.99 dev mesh0 onlink");
        assertOnlyANote(alone, "10.0.0.6/32");
    }

    @Test
    void aRedistributedRouteThatLeadsIntoTheMeshOrIsAnotherDaemonsIsNamed() throws Exception {
        build();
        near.config.redistribute = List.of(RedistributionRule.of(new PrefixRule(Site.prefix("172.16.0.0/12"), false)));
        near.ip("route add 172.16.1.0/24 via 198.51.100.1");
        converge();
        assertNothingFound(near);

        near.ip("route add 172.16.2.0/24 via 198.51.100.1 proto babel");
        awaitRoute(far, "172.16.2.0/24");
        assertOnlyANote(near, "routes of babel (172.16.2.0/24)", "loop");
        assertThat(near.lines).anyMatch(line -> line.contains("routes of babel"));

        near.ip("route add 172.16.3.0/24 via 10.0.0.2 dev mesh0 onlink");
        awaitRoute(far, "172.16.3.0/24");
        assertThat(inspect(near).problems().toString()).contains("announces 172.16.3.0/24", "leads into the mesh");
    }

    @Test
    void anAnnouncedPrefixWithNothingBehindItIsANote() throws Exception {
        Site alone = site();
        addCable(alone, "mesh0", "10.0.0.1/32");
        addCable(alone, "lan0", "10.3.0.1/24");
        alone.routeOn("mesh0");
        alone.ip("route add 10.4.0.0/28 via 10.3.0.2");
        alone.announce("10.3.0.0/16", "10.4.0.0/16", "10.30.0.0/24", "0.0.0.0/0");
        alone.start();
        assertOnlyANote(alone, "10.30.0.0/24", "0.0.0.0/0");
        assertThat(inspect(alone).toString()).doesNotContain("/16");
    }

    @Test
    void aPrefixThatTheRelayDeniesIsNamed() throws Exception {
        build();
        converge();
        relay.config.set(DaemonSettings.DENY, List.of(new PrefixRule(Site.prefix("10.3.0.0/24"), true)));
        relay.reload();
        awaitNoRoute(near, "10.3.0.0/24");
        assertThat(inspect(near).problems().toString()).contains("no route to 10.3.0.0/24", "a relay denies");
    }
}
