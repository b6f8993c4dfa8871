package org.starmesh.daemon.fib;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Log;

/** Against the real kernel, on a clock that the test moves. */
@ExtendWith(Isolated.class)
class ReconcilerTest {
    private final List<String> lines = new ArrayList<>();
    private final PartContext context = new PartContext(() -> this.nowMillis, new Log(lines::add));
    private RouteNetlink netlink;
    private KernelEvents events;
    private Reconciler reconciler;
    private long nowMillis;

    private void start(String... before) throws Exception {
        Host.addInterface("mesh0", "10.0.0.1/32");
        for (String command : before) {
            Host.ip(command);
        }
        netlink = RouteNetlink.open();
        events = KernelEvents.open(netlink);
        Map<String, OptionalInt> indexes = new HashMap<>();
        netlink.devices().forEach(link -> indexes.put(link.name(), OptionalInt.of(link.index())));
        reconciler = new Reconciler(
                netlink,
                new RouteTranslator(
                        Config.KernelSettings.DEFAULT, name -> indexes.getOrDefault(name, OptionalInt.empty())),
                context);
        pass(0);
    }

    @AfterEach
    void close() {
        if (events != null) {
            events.close();
            netlink.close();
        }
    }

    private void want(int host, int via) throws KernelException {
        reconciler.want(Route.via(Examples.prefix(host), Examples.peer("mesh0", via)));
        pass(0);
    }

    /** Returns how often the reconciler asked to be woken. */
    private int pass(long millis) throws KernelException {
        long endMillis = nowMillis + millis;
        for (int wakeUps = 0; ; wakeUps++) {
            events.read().forEach(event -> reconciler.notice(event));
            reconciler.runDue();
            assertThat(reconciler.nextWakeMillis()).isGreaterThan(nowMillis);
            nowMillis = Math.min(reconciler.nextWakeMillis(), endMillis);
            if (reconciler.nextWakeMillis() > endMillis) {
                return wakeUps;
            }
        }
    }

    private static List<String> table() throws Exception {
        return Host.ip("-N route").lines().map(String::strip).toList();
    }

    private static String ours(int host, int via) {
        return "10.0.0." + host + " via 10.0.0." + via + " dev mesh0 proto 143 metric 14300 onlink";
    }

    /** The route changes that another observer sees while the step runs. */
    private static List<KernelEvent.RouteChanged> observe(Callable<?> step) throws Exception {
        try (RouteNetlink other = RouteNetlink.open();
                KernelEvents seen = KernelEvents.open(other)) {
            step.call();
            return seen.read().stream()
                    .filter(KernelEvent.RouteChanged.class::isInstance)
                    .map(KernelEvent.RouteChanged.class::cast)
                    .filter(change -> change.route().protocol() == Config.KernelSettings.DEFAULT.protocol())
                    .toList();
        }
    }

    @Test
    void aNextHopChangesWithoutAGapAndThenAllIsQuiet() throws Exception {
        start();
        want(5, 2);
        reconciler.want(Route.via(Examples.prefix(5), Examples.peer("mesh0", 3)));
        assertThat(observe(() -> pass(0))).singleElement().matches(change -> !change.removed());
        assertThat(table()).containsExactly(ours(5, 3));
        assertThat(pass(3_600_000)).isZero();

        reconciler.withdraw(Examples.prefix(5));
        pass(0);
        assertThat(table()).isEmpty();
    }

    @Test
    void ipv6WeightsChangeInPlaceKeepTheirOrderAndAreNotWrittenAgain() throws Exception {
        start();
        Prefix prefix = Prefix.host(address("fd00::9"));
        for (int weight : List.of(1, 40, 63)) {
            reconciler.want(new Route(
                    prefix,
                    List.of(
                            new Route.NextHop(new Peer("mesh0", address("fe80::3")), weight),
                            new Route.NextHop(new Peer("mesh0", address("fe80::2")), 64 - weight))));
            assertThat(observe(() -> pass(0))).isNotEmpty().noneMatch(KernelEvent.RouteChanged::removed);
            assertThat(Host.ip("-6 route show fd00::9"))
                    .containsSubsequence(
                            "fe80::3 dev mesh0 weight " + weight, "fe80::2 dev mesh0 weight " + (64 - weight));
            reconciler.notice(new KernelEvent.Overflow());
            assertThat(observe(() -> pass(2000))).isEmpty();
        }
        reconciler.want(Route.via(prefix, new Peer("mesh0", address("fe80::2"))));
        pass(0);
        assertThat(Host.ip("-6 route show fd00::9")).contains("fe80::2").doesNotContain("fe80::3");
    }

    private static Address address(String literal) {
        return Addresses.of(new InetSocketAddress(literal, 0).getAddress());
    }

    @Test
    void routesThatMatchAreNotWrittenAgain() throws Exception {
        start();
        reconciler.want(new Route(Examples.prefix(5), List.of(new Route.NextHop(Examples.SECOND, 3))));
        reconciler.want(new Route(
                Examples.prefix(6),
                List.of(new Route.NextHop(Examples.SECOND, 3), new Route.NextHop(Examples.peer("mesh0", 3), 1))));
        pass(0);
        assertThat(table()).contains(ours(5, 2)).anyMatch(line -> line.contains("via 10.0.0.2 dev mesh0 weight 3"));
        reconciler.notice(new KernelEvent.Overflow());
        assertThat(observe(() -> pass(2000))).isEmpty();
    }

    @Test
    void routesThatAreFlushedAgainAndAgainReturnEachTime() throws Exception {
        start();
        want(5, 2);
        for (int round = 0; round < 10; round++) {
            Host.ip("route flush proto 143");
            assertThat(pass(1000)).isEqualTo(1);
            assertThat(table()).containsExactly(ours(5, 2));
        }
    }

    @Test
    void routesReturnAfterABounceThatDroppedThemSilently() throws Exception {
        start();
        want(5, 2);
        Host.ip("link set mesh0 down", "link set mesh0 up");
        assertThat(table()).isEmpty();
        reconciler.interfacesChanged();
        pass(1000);
        assertThat(table()).containsExactly(ours(5, 2));
    }

    @Test
    void afterLostEventsTheTableIsReadBeforeAnythingIsReplaced() throws Exception {
        start();
        want(5, 2);
        want(6, 2);
        Host.ip("route replace 10.0.0.5 dev mesh0 proto 4 metric 14300", "route del 10.0.0.6");
        events.read();
        reconciler.notice(new KernelEvent.Overflow());
        want(5, 3);
        assertThat(table()).hasSize(2).contains(ours(6, 2)).anyMatch(line -> line.contains("proto 4 "));
    }

    @Test
    void foreignRoutesOutliveEverythingEvenAtOurMetric() throws Exception {
        start(
                "route add 10.0.0.5 dev mesh0 proto 4",
                "route add 10.0.0.6 dev mesh0 proto 4 metric 14300",
                "route add 10.0.0.8 dev mesh0 proto 143 table 7");
        want(7, 2);
        Host.ip("route prepend 10.0.0.7 dev mesh0 proto 4 metric 14300");
        String foreign = Host.ip("route show proto 4", "route show table 7");
        for (int host = 5; host <= 7; host++) {
            want(host, 2);
            want(host, 3);
        }
        pass(60_000);
        assertThat(table()).contains(ours(5, 3));
        reconciler.removeAll();
        assertThat(Host.ip("route show proto 143")).isEmpty();
        assertThat(Host.ip("route show proto 4", "route show table 7")).isEqualTo(foreign);
    }

    @Test
    void aRefusalIsLoggedInTheKernelsWordsAndRetriedEverMoreSlowly() throws Exception {
        start("link set mesh0 down");
        want(5, 2);
        assertThat(pass(60_000)).isBetween(4, 10);
        assertThat(context.faults().totals().netlinkErrors()).isGreaterThan(4);
        assertThat(lines).hasSize(3).allMatch(line -> line.contains("route to 10.0.0.5/32: Nexthop device is not up"));
        assertThat(reconciler.problems()).singleElement().asString().contains("10.0.0.5/32: Nexthop device is not up");

        Host.ip("link set mesh0 up");
        pass(30_000);
        assertThat(reconciler.problems()).isEmpty();
        assertThat(table()).containsExactly(ours(5, 2));
    }

    @Test
    void leftoversKeepForwardingUntilTheyAreAdoptedOrSwept() throws Exception {
        start("route add " + ours(5, 2), "route add " + ours(6, 2), "route add 10.0.0.7 dev mesh0 proto 143 metric 5");
        reconciler.want(Route.via(Examples.prefix(5), Examples.SECOND));
        reconciler.notice(new KernelEvent.Overflow());
        assertThat(observe(() -> pass(Reconciler.GRACE_MILLIS - 1))).isEmpty();
        pass(1);
        assertThat(table()).containsExactly(ours(5, 2));
    }

    @Test
    void aRouteThatSomeoneAddsOrBendsInOurNameIsPutRight() throws Exception {
        start();
        want(5, 2);
        Host.ip("route replace " + ours(5, 9), "route add 10.0.0.5 dev mesh0 proto 143", "route add " + ours(6, 2));
        pass(1000);
        assertThat(table()).containsExactly(ours(5, 2));
    }

    @Test
    void anotherInterfaceOrTableCausesNoReading() throws Exception {
        start();
        want(5, 2);
        Host.addInterface("other0", "192.0.2.1/24");
        Host.ip("route add 10.0.0.5 dev other0 table 7", "route add 10.9.0.0/16 dev other0", "link del other0");
        reconciler.interfacesChanged();
        assertThat(pass(60_000)).isZero();
    }

    @Test
    void onlyAnEventThatPutsAnInstalledRouteInDoubtCausesAReading() throws Exception {
        Host.addInterface("mesh1", "10.0.1.1/32");
        start("address add fd00::1/128 dev mesh0 nodad", "nexthop add id 1 dev mesh0");
        want(5, 2);
        reconciler.want(Route.via(Examples.prefix(6), Examples.peer("mesh1", 3)));
        pass(0);
        // With its event gone, only a reading can find that the route is missing.
        Host.ip("route del 10.0.0.5");
        events.read();

        Host.ip("link set mesh1 down", "address del fd00::1/128 dev mesh0", "rule add table 7", "nexthop del id 1");
        pass(0);
        want(6, 2);
        pass(60_000);
        assertThat(table()).containsExactly(ours(6, 2));

        Host.ip("address del 10.0.0.1/32 dev mesh0", "address add 10.0.0.1/32 dev mesh0");
        pass(1000);
        assertThat(table()).containsExactly(ours(5, 2), ours(6, 2));
    }

    @Test
    void aNewSourceAddressAffectsOnlyTheRoutesOfItsFamilyAndInterface() {
        RouteTranslator translator = new RouteTranslator(
                Config.KernelSettings.DEFAULT, name -> OptionalInt.of(name.equals("mesh0") ? 2 : 3));
        List<Address> sources = List.of(address("fd00::1"));
        Prefix ipv6 = Prefix.host(address("fd00::9"));

        assertThat(translator
                        .use(new SourceAddresses(sources, sources, Map.of(3, List.of())))
                        .orElseThrow())
                .accepts(Route.via(ipv6, new Peer("mesh0", address("fe80::2"))))
                .rejects(
                        Route.via(ipv6, new Peer("mesh1", address("fe80::2"))),
                        Route.via(Examples.prefix(5), Examples.SECOND));
    }

    @Test
    void aLayerAboveTakesThePlaceOfTheRoutersRouteWhileItHasOne() throws Exception {
        start();
        want(5, 2);
        RouteLayer layer = reconciler.layerAbove();
        layer.set(List.of(new KernelRoute(
                Addresses.inet(Examples.prefix(5).address()),
                32,
                KernelRoute.UNREACHABLE,
                KernelRoute.MAIN_TABLE,
                143,
                14300,
                Optional.empty(),
                List.of())));
        want(5, 3);
        assertThat(table()).containsExactly("7 10.0.0.5 proto 143 metric 14300");
        layer.set(List.of());
        pass(0);
        assertThat(table()).containsExactly(ours(5, 3));
    }

    @Test
    void thousandsOfRoutesGoInAndOut() throws Exception {
        start();
        for (int host = 256; host < 5256; host++) {
            reconciler.want(Route.via(Examples.prefix(host), Examples.SECOND));
        }
        pass(0);
        assertThat(table()).hasSize(5000);
        reconciler.removeAll();
        assertThat(table()).isEmpty();
        assertThat(lines).isEmpty();
    }
}
