package org.starmesh.daemon.fib;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.daemon.netstate.NetStateWatch;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.text.Log;

/** Asks the real kernel where packets would go. The test plays the router, whose next hop is on mesh0. */
@ExtendWith(Isolated.class)
class SupportingRoutesTest {
    private static final String MESH = "dev mesh0";
    private static final String UPLINK = "dev eth0";
    private static final String CHECKED_DEFAULTS = """
            [[redistribute]]
            prefix = "0.0.0.0/0 exact"
            interface = "eth0"
            check = ["203.0.113.1"]
            [[redistribute]]
            prefix = "::/0 exact"
            interface = "eth0"
            check = ["2001:db8:ffff::1"]
            """;

    @TempDir
    Path folder;

    private final List<String> lines = new ArrayList<>();
    private final PartContext context = new PartContext(() -> this.nowMillis, new Log(lines::add));
    private final Exports exports = new Exports();
    private List<Prefix> meshPrefixes = List.of();
    private boolean routesBySource = true;
    private long nowMillis;
    private Config config;
    private RouteNetlink netlink;
    private KernelEvents events;
    private NetStateWatch watch;
    private Reconciler reconciler;
    private SupportingRoutes supporting;

    private void start(String file, String... commands) throws Exception {
        Host.sh("ip link set lo up; echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad");
        Host.addInterface("mesh0", "10.0.0.1/32");
        Host.addInterface("eth0", "192.0.2.2/24");
        Host.addInterface("lan0", "172.20.0.1/24");
        for (String command : commands) {
            Host.ip(command);
        }
        config = parse(file);
        netlink = RouteNetlink.open();
        events = KernelEvents.open(netlink);
        Host.require(netlink.routesBySource(), "the kernel lacks CONFIG_IPV6_SUBTREES");
        watch = new NetStateWatch(netlink, config, context);
        int mesh = Integer.parseInt(Host.sh("ip -o link show mesh0 | cut -d: -f1"));
        reconciler =
                new Reconciler(netlink, new RouteTranslator(config.kernel(), _name -> OptionalInt.of(mesh)), context);
        supporting = new SupportingRoutes(config.kernel(), reconciler, Optional.empty(), exports, routesBySource);
        settle();
    }

    private Config parse(String file) throws Exception {
        Path path = Files.writeString(folder.resolve("starmesh.toml"), file + "\n[[interface]]\nname = 'mesh0'\n");
        return ConfigSource.of(path).load().config();
    }

    /** Every route must also read back as it was written, or it would be written again and again. */
    @AfterEach
    void close() throws Exception {
        if (supporting != null) {
            try (RouteNetlink other = RouteNetlink.open();
                    KernelEvents seen = KernelEvents.open(other)) {
                reconciler.notice(new KernelEvent.Overflow());
                settle();
                assertThat(seen.read())
                        .noneMatch(event -> event instanceof KernelEvent.RouteChanged change
                                && change.route().protocol() == config.kernel().protocol());
            } finally {
                events.close();
                netlink.close();
            }
        }
        assertThat(lines).isEmpty();
    }

    private void settle() throws Exception {
        for (int turn = 0; turn < 3; turn++, nowMillis += 1000) {
            for (List<KernelEvent> read = events.read(); !read.isEmpty(); read = events.read()) {
                read.forEach(watch::notice);
                read.forEach(reconciler::notice);
            }
            watch.refreshIfDue();
            NetState view = watch.view();
            List<Candidate> candidates = Candidate.survey(config, view);
            exports.use(config, view, candidates);
            exports.refresh(watch.changedPrefixes());
            supporting.update(view, candidates, SourceAddresses.of(config, view, candidates, exports), meshPrefixes);
            supporting.runDue();
            reconciler.runDue();
        }
    }

    private static Prefix prefix(String text) {
        String[] words = text.split("/| from ", -1);
        Prefix destination = new Prefix(address(words[0]), Integer.parseInt(words[1]));
        return words.length == 2
                ? destination
                : destination.from(new Prefix(address(words[2]), Integer.parseInt(words[3])));
    }

    private static Address address(String literal) {
        return Addresses.of(new InetSocketAddress(literal, 0).getAddress());
    }

    private void learn(String prefix, String nextHop) {
        reconciler.want(Route.via(prefix(prefix), new Peer("mesh0", address(nextHop))));
    }

    private void killUplink() {
        exports.useVerdicts(path -> path.interfaceName().equals("eth0"));
        config.redistribute().forEach(exports::reconsider);
    }

    private String way(String packet) throws Exception {
        settle();
        return Host.sh("ip route get " + packet + " 2>&1 || true");
    }

    private String ours() throws Exception {
        settle();
        return Host.ip("-4 route show table all proto 143", "-6 route show table all proto 143");
    }

    @Test
    void theDestinationDecidesFirstAndAPlainRouteServesTheOtherSources() throws Exception {
        start("");
        learn("::/0 from 2001:db8:7::/48", "fe80::2");
        learn("2001:db8:1::/48", "fe80::3");
        assertThat(way("2001:db8:2::1 from 2001:db8:7::1")).contains("fe80::2");
        assertThat(way("2001:db8:2::1 from 2001:db8:8::1")).contains("unreachable");
        assertThat(way("2001:db8:1::1 from 2001:db8:7::1")).contains("fe80::3");

        learn("2001:db8:1::/48 from 2001:db8:8::/48", "fe80::4");
        assertThat(way("2001:db8:1::1 from 2001:db8:8::1")).contains("fe80::4");
        assertThat(way("2001:db8:1::1 from 2001:db8:7::1")).contains("fe80::3");
        assertThat(way("2001:db8:1::1 from fd00::1")).contains("fe80::3");

        reconciler.withdraw(prefix("2001:db8:1::/48 from 2001:db8:8::/48"));
        assertThat(ours().lines()).hasSize(2);
    }

    @Test
    void foreignRoutesNeitherHideOursNorAreHidden() throws Exception {
        start("", "address add 2001:db8:5::1/64 dev lan0");
        learn("2001:db8:1::/48", "fe80::3");
        learn("2001:db8:5::/64 from 2001:db8:8::/48", "fe80::4");
        settle();
        Host.ip("route add 2001:db8:1::/48 from 2001:db8:8::/48 via fe80::9 dev eth0");
        assertThat(way("2001:db8:1::1 from 2001:db8:7::1")).contains("fe80::3");
        assertThat(way("2001:db8:1::1 from 2001:db8:8::1")).contains(UPLINK);
        assertThat(way("2001:db8:5::9 from 2001:db8:7::1")).contains("dev lan0");
    }

    @Test
    void ownPacketsTakeAnAddressThatHasARoute() throws Exception {
        start("", "address add 2001:db8:7::1/128 dev mesh0", "address add 2001:db8:fff0::1/128 dev mesh0");
        learn("::/0 from 2001:db8:7::/48", "fe80::2");
        assertThat(way("2001:db8:ffff::1")).contains("via fe80::2", "src 2001:db8:7::1");
        Host.ip("-6 route add default via fe80::9 dev eth0");
        assertThat(way("2001:db8:ffff::1")).contains(UPLINK);
    }

    @Test
    void aDeadUplinkGivesWayExceptForPacketsBoundToIt() throws Exception {
        start(
                CHECKED_DEFAULTS,
                "route add default via 192.0.2.1",
                "-6 route add default via fe80::9 dev eth0",
                "route add default from 2001:db8:7::/48 via fe80::9 dev eth0");
        killUplink();
        learn("0.0.0.0/0", "10.0.0.2");
        learn("128.0.0.0/1", "10.0.0.3");
        learn("::/0", "fe80::2");
        learn("::/0 from 2001:db8:7::/48", "fe80::3");
        learn("::/0 from 2001:db8:8::/48", "fe80::4");
        assertThat(way("1.1.1.1")).contains("via 10.0.0.2");
        assertThat(way("203.0.113.1")).contains("via 10.0.0.3");
        assertThat(way("192.0.2.1")).contains(UPLINK);
        assertThat(way("203.0.113.1 oif eth0")).contains("via 192.0.2.1");
        assertThat(way("2001:db8:ffff::1 from fd00::1")).contains("fe80::2");
        assertThat(way("2001:db8:ffff::1 from 2001:db8:7::1")).contains("fe80::3");
        assertThat(way("2001:db8:ffff::1 from 2001:db8:8::1")).contains("fe80::4");
        assertThat(way("2001:db8:ffff::1 oif eth0")).contains("fe80::9");

        reconciler.withdraw(prefix("128.0.0.0/1"));
        assertThat(way("203.0.113.1")).contains("via 10.0.0.2");
        reconciler.withdraw(prefix("0.0.0.0/0"));
        assertThat(way("203.0.113.1")).contains(UPLINK);
    }

    @Test
    void aDeadUplinkGivesWayToTheNodesOtherUplink() throws Exception {
        start(
                CHECKED_DEFAULTS + "[[redistribute]]\nprefix = \"0.0.0.0/0 exact\"\ncost = 2000\n",
                "route add default via 192.0.2.1",
                "route add default via 172.20.0.2 metric 20");
        killUplink();
        assertThat(way("1.1.1.1")).contains("via 172.20.0.2");
        Host.ip("route replace default nexthop via 192.0.2.1 nexthop via 172.20.0.3 weight 3");
        assertThat(ours().lines()).hasSize(2).allMatch(line -> line.contains("/1 via 172.20.0.3"));
    }

    @Test
    void aDeadUplinkGivesWayToAWiderRouteOfAnotherGateway() throws Exception {
        start(
                CHECKED_DEFAULTS.replace("0.0.0.0/0 exact", "0.0.0.0/1 exact"),
                "route add 0.0.0.0/1 via 192.0.2.1",
                "route add default from 2001:db8:7::/48 via fe80::9 dev eth0");
        killUplink();
        assertThat(ours()).isEmpty();
        learn("0.0.0.0/0", "10.0.0.2");
        learn("::/0", "fe80::2");
        assertThat(way("1.1.1.1")).contains("via 10.0.0.2");
        assertThat(way("2001:db8:ffff::1 from 2001:db8:7::1")).contains("fe80::2");
        learn("::/0 from 2001:db8::/32", "fe80::3");
        assertThat(way("2001:db8:ffff::1 from 2001:db8:7::1")).contains("fe80::3");

        reconciler.withdraw(prefix("0.0.0.0/0"));
        assertThat(way("1.1.1.1")).contains(UPLINK);
    }

    @Test
    void aDeadUplinkGivesWayToAWiderRouteThatTheNodeOffers() throws Exception {
        start(
                CHECKED_DEFAULTS + "[[redistribute]]\nprefix = '::/0 exact'\n",
                "route add default from 2001:db8:7::/48 via fe80::9 dev eth0");
        killUplink();
        settle();
        Host.ip("-6 route add default via fe80::8 dev lan0");
        assertThat(way("2001:db8:ffff::1 from 2001:db8:7::1")).contains("fe80::8");
    }

    @Test
    void aDeadUplinkGivesWayToTheNodesOtherUplinkThoughBothAreInAnotherTable() throws Exception {
        start(
                CHECKED_DEFAULTS.replace("check", "table = 7\ncheck")
                        + "[[redistribute]]\nprefix = '0.0.0.0/0 exact'\ntable = 7\ncost = 2000\n",
                "route add default via 192.0.2.1 table 7",
                "route add default via 172.20.0.2 metric 20 table 7",
                "rule add table 7 priority 40000");
        assertThat(ours()).isEmpty();
        killUplink();
        assertThat(way("1.1.1.1")).contains("via 172.20.0.2");
    }

    @Test
    void aDeadUplinkGivesWayToAnotherOfTheSameMetric() throws Exception {
        start(
                CHECKED_DEFAULTS + "[[redistribute]]\nprefix = '::/0 exact'\n",
                "-6 route add default dev lan0",
                "-6 route append default via fe80::9 dev eth0");
        killUplink();
        assertThat(ours().lines()).hasSize(2).allMatch(line -> line.contains("/1 dev lan0"));
    }

    @Test
    void eachGatewayOfAMultipathRouteIsJudgedByItself() throws Exception {
        start(CHECKED_DEFAULTS, "route add default nexthop via 192.0.2.1 nexthop via 192.0.2.3");
        exports.useVerdicts(path -> path.gateway().equals(Optional.of(address("192.0.2.1"))));
        config.redistribute().forEach(exports::reconsider);
        assertThat(ours().lines()).hasSize(2).allMatch(line -> line.contains("/1 via 192.0.2.3"));
        assertThat(exports.prefixes()).contains(prefix("0.0.0.0/0"));
    }

    @Test
    void aDeadUplinkThatIsNotInUseDisplacesNoOther() throws Exception {
        start(CHECKED_DEFAULTS, "route add default via 172.20.0.2", "route add default via 192.0.2.1 metric 20");
        killUplink();
        learn("0.0.0.0/0", "10.0.0.2");
        assertThat(way("1.1.1.1")).contains("via 172.20.0.2");
    }

    @Test
    void anOnLinkGatewayPassesAStrictReversePathFilterWhileItsRouteGivesWay() throws Exception {
        start(CHECKED_DEFAULTS, "route add default via 172.31.1.1 dev eth0 onlink");
        Host.sh("echo 1 >/proc/sys/net/ipv4/conf/eth0/rp_filter");
        killUplink();
        learn("0.0.0.0/0", "10.0.0.2");
        assertThat(way("1.1.1.1")).contains(MESH);
        assertThat(way("192.0.2.2 from 172.31.1.1 iif eth0")).startsWith("local");
        Host.ip("route del default via 172.31.1.1");
        assertThat(way("172.31.1.1")).contains(MESH);
    }

    @Test
    void aRouteWithACostGivesWayUnlessItIsAConnectedSubnet() throws Exception {
        start("announce = ['0.0.0.0/0 cost 2000', '172.20.0.0/24 cost 50']", "route add default dev eth0");
        assertThat(way("1.1.1.1")).contains(UPLINK);
        learn("0.0.0.0/0", "10.0.0.2");
        learn("172.20.0.0/24", "10.0.0.2");
        assertThat(way("1.1.1.1")).contains(MESH);
        assertThat(way("172.20.0.9")).contains("dev lan0");
    }

    @Test
    void aKernelWithoutSourceRoutesGetsHalvesOfTheDestinationAndAFinding() throws Exception {
        routesBySource = false;
        start("announce = ['::/0 cost 2000', '2001:db8:1::/48 from 2001:db8:7::/48']", "-6 route add default dev eth0");
        learn("::/0", "fe80::2");
        assertThat(way("2001:db8:ffff::1")).contains(MESH);
        assertThat(ours()).contains("8000::/1 via").doesNotContain("from");

        List<Prefix> withoutRoute = List.of(prefix("10.9.0.0/16"), prefix("::/0 from 2001:db8:8::/48"));
        assertThat(SourceRouting.lack(withoutRoute, _prefix -> true))
                .singleElement()
                .asString()
                .contains("::/0 from 2001:db8:8::/48", "CONFIG_IPV6_SUBTREES");
        assertThat(SourceRouting.lack(withoutRoute, prefix -> prefix.length() > 0))
                .isEmpty();
    }

    @Test
    void anUplinkWithoutCostOrCheckKeepsItsPlace() throws Exception {
        start("", "route add default via 192.0.2.1");
        learn("0.0.0.0/0", "10.0.0.2");
        assertThat(way("1.1.1.1")).contains(UPLINK);
    }

    @Test
    void anAnnouncedPrefixNeverFollowsTheMeshsDefaultRoute() throws Exception {
        start("announce = ['172.20.0.0/22', '172.20.0.0/24', '10.0.0.1/32', '2001:db8:1::/48']");
        learn("0.0.0.0/0", "10.0.0.2");
        learn("::/0", "fe80::2");
        learn("2001:db8:1::/48 from 2001:db8:8::/48", "fe80::4");
        assertThat(way("172.20.3.9")).contains("No route to host");
        assertThat(way("2001:db8:1::1 from fd00::1")).doesNotContain(MESH);
        assertThat(way("172.20.0.9")).contains("dev lan0");
        assertThat(ours()).doesNotContain("unreachable 10.0.0.1");
        Host.ip("link set lan0 down");
        assertThat(way("172.20.0.9")).contains("No route to host");

        config = parse("");
        watch.reconfigure(config);
        assertThat(ours()).doesNotContain("unreachable");
    }

    @Test
    void aPrefixBeyondTheUplinkStaysReachableWhileTheUplinkRuns() throws Exception {
        start(
                "announce = ['198.51.100.0/24', '172.20.0.0/22', '128.0.0.0/2', '0.0.0.0/0']",
                "route add default via 192.0.2.1");
        assertThat(ours()).startsWith("unreachable 172.20.0.0/22").hasLineCount(1);
        learn("198.51.0.0/16", "10.0.0.2");
        assertThat(way("198.51.100.1")).contains(UPLINK);
        Host.ip("link set eth0-far down");
        Host.await("the carrier's loss counts", () -> way("198.51.100.1").contains("No route to host"));
    }

    @Test
    void aDelegatedPrefixIsNotSentBackToTheProviderThoughOnlyTheMeshUsesIt() throws Exception {
        start(
                "announce = ['2001:db8:7::/48']",
                "address add 2001:db8:7::1/128 dev mesh0",
                "-6 route add default via fe80::9 dev eth0");
        assertThat(way("2001:db8:7:5::1")).doesNotContain(UPLINK);
    }

    @Test
    void anAggregateThatIsAnchoredInAnotherTableNeverFollowsTheMeshsDefaultRoute() throws Exception {
        start("[[redistribute]]\nprefix = '172.16.0.0/12'\ntable = 7", "route add blackhole 172.20.0.0/16 table 7");
        learn("0.0.0.0/0", "10.0.0.2");
        assertThat(way("172.20.3.9")).contains("No route to host");
        assertThat(way("172.20.0.9")).contains("dev lan0");
        Host.ip("route del 172.20.0.0/16 table 7");
        assertThat(way("172.20.3.9")).contains(MESH);
    }

    @Test
    void aLaterTableIsStillConsulted() throws Exception {
        start(
                "announce = ['198.51.100.0/24', '2001:db8:1::/48']",
                "route add default via 192.0.2.1 table 7",
                "-6 route add default via fe80::9 dev eth0 table 7",
                "rule add table 7 priority 40000",
                "-6 rule add table 7 priority 40000");
        learn("0.0.0.0/0", "10.0.0.2");
        learn("::/0", "fe80::2");
        assertThat(way("198.51.100.1")).contains(UPLINK);
        assertThat(way("2001:db8:1::1")).contains(UPLINK);
    }

    @Test
    void aMeshPrefixIsStillSearchedInsideAnAnnouncedOne() throws Exception {
        meshPrefixes = List.of(prefix("10.0.0.0/8"), prefix("0.0.0.0/0"));
        start("announce = ['10.1.0.0/16', '172.20.0.0/22']");
        assertThat(ours()).startsWith("unreachable 172.20.0.0/22").hasLineCount(1);
    }
}
