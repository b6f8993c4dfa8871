package org.starmesh.kernel.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.kernel.Namespace.address;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;
import org.starmesh.kernel.Namespace;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.netlink.RawNetlink;
import org.starmesh.kernel.route.KernelEvent.RouteChanged.Kind;

class KernelEventsTest extends InNamespace {
    private KernelEvents events;

    @BeforeEach
    void listen() throws Exception {
        events = KernelEvents.open(netlink);
    }

    @AfterEach
    void stopListening() {
        if (events != null) {
            events.close();
        }
    }

    @Test
    void tellsOfInterfacesAddressesRoutesAndNeighbors() throws Exception {
        InetAddress added = address("10.0.0.9");
        here.ip(
                "address add 10.0.0.9/32 dev a0",
                "route add 10.1.0.0/16 dev a0 proto 143 metric 20",
                "route del 10.1.0.0/16",
                "neigh add 10.0.0.2 dev a0 lladdr 02:00:00:00:00:02",
                "link del a0");

        KernelRoute route = route("10.1.0.0", 16, NextHop.direct(a0.index()));
        assertThat(events.read())
                .containsSubsequence(
                        new KernelEvent.RouteChanged(route, false), new KernelEvent.RouteChanged(route, true))
                .anyMatch(event -> event instanceof KernelEvent.AddressChanged change
                        && !change.removed()
                        && change.address().address().equals(added))
                .anyMatch(event -> event instanceof KernelEvent.NeighborChanged change
                        && change.neighbor().isValid())
                .anyMatch(event -> event instanceof KernelEvent.DeviceChanged change
                        && change.removed()
                        && change.device().name().equals("a0"));
    }

    @Test
    void tellsHowARouteStandsToItsRivals() throws Exception {
        here.ip(
                "route add 10.1.0.0/16 dev a0",
                "route append blackhole 10.1.0.0/16",
                "route replace unreachable 10.1.0.0/16");

        assertThat(events.read().stream()
                        .filter(KernelEvent.RouteChanged.class::isInstance)
                        .map(KernelEvent.RouteChanged.class::cast)
                        .filter(change -> change.route().prefixLength() == 16)
                        .map(KernelEvent.RouteChanged::kind))
                .containsExactly(Kind.ADDED, Kind.JOINED, Kind.REPLACED);
    }

    @Test
    void aNewRuleIsReportedAndItsTableCanBeReadAlone() throws Exception {
        here.ip(
                "route add 10.1.0.0/16 dev a0 table 1000 proto 9",
                "route add blackhole 10.2.0.0/16 table 1000",
                "rule add table 1000");

        assertThat(events.read()).contains(new KernelEvent.RulesChanged());
        assertThat(netlink.tablesInUse()).contains(1000);
        RouteScope table = RouteScope.table(1000);
        assertThat(netlink.routes(table, _route -> true)).hasSize(2);
        assertThat(netlink.routes(table.protocol(9), _route -> true))
                .hasSize(1)
                .isEqualTo(netlink.routes(table.through(a0.index()), _route -> true));
        assertThat(netlink.routes(table.through(999), _route -> true)).isEmpty();
        assertThat(netlink.routes(RouteScope.table(1001), _route -> true)).isEmpty();
    }

    @Test
    void anInterfaceThatLeavesItsBridgeIsNotRemoved() throws Exception {
        here.ip("link add br0 type bridge", "link set a0 master br0", "link set a0 nomaster");

        assertThat(events.read())
                .isNotEmpty()
                .noneMatch(event -> event instanceof KernelEvent.DeviceChanged change && change.removed());
    }

    @Test
    void ourOwnChangesAreNotEchoed() throws Exception {
        netlink.apply(manyRoutes(5_000));

        assertThat(events.read()).noneMatch(event -> event instanceof KernelEvent.Overflow || isOurRoute(event));
    }

    @Test
    void aFloodIsReportedAsOverflowAndNothingOlderFollows() throws Exception {
        try (RouteNetlink other = RouteNetlink.open()) {
            other.apply(manyRoutes(20_000));
        }

        assertThat(events.read()).endsWith(new KernelEvent.Overflow());
        here.ip("route del 10.9.0.0/32");
        assertThat(events.read())
                .filteredOn(KernelEventsTest::isOurRoute)
                .containsExactly(new KernelEvent.RouteChanged(route("10.9.0.0", 32, via("10.0.0.2")), true));
    }

    @Test
    void aMessageFromAProcessIsNotBelieved() throws Exception {
        try (NetlinkSocket listener = NetlinkSocket.open(NetlinkSocket.ROUTE);
                NetlinkSocket sender = NetlinkSocket.open(NetlinkSocket.ROUTE)) {
            assertThat(RawNetlink.send(
                            sender,
                            listener.portId(),
                            RouteCodec.encode(manyRoutes(1).get(0))))
                    .isZero();
            Namespace.awaitReadable(listener.descriptor());

            List<KernelEvent> believed = new ArrayList<>();
            listener.readNotifications(KernelEvents::decode, believed);
            assertThat(believed).isEmpty();
        }
    }

    private static boolean isOurRoute(KernelEvent event) {
        return event instanceof KernelEvent.RouteChanged change
                && change.route().protocol() == 143;
    }
}
