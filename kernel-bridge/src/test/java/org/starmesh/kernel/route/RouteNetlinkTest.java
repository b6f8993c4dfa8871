package org.starmesh.kernel.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.starmesh.kernel.Namespace.address;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.Ack;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.netlink.RawNetlink;
import org.starmesh.kernel.sys.Errno;

class RouteNetlinkTest extends InNamespace {
    private static final MacAddress MAC = new MacAddress(0x02_00_00_00_00_77L);

    @Test
    void interfacesTellWhatTheyAreMadeOf() throws Exception {
        here.ip("link add br0 type bridge", "link set a0 master br0", "tuntap add tun0 mode tun");

        NetDevice member = here.device("a0");
        assertThat(member.mtu()).isEqualTo(1400);
        assertThat(member.kind()).contains("veth");
        assertThat(member.mac().orElseThrow()).hasToString("02:00:00:00:00:0a");
        assertThat(member.master()).hasValue(here.device("br0").index());
        assertThat(member).matches(device -> device.isUp() && device.usesArp() && device.canBroadcast());
        assertThat(here.device("tun0"))
                .matches(device -> device.isPointToPoint() && !device.isEthernet() && !device.isRunning());
        assertThat(here.device("lo"))
                .matches(device -> device.isLoopback() && device.kind().isEmpty());
    }

    @Test
    void anAddressWithAFarEndIsOurOwnEnd() throws Exception {
        here.ip("address add 10.1.0.1 peer 10.1.0.2 dev a0", "address add fd00::1/64 dev a0 nodad");

        assertThat(netlink.addresses().stream()
                        .filter(each -> each.interfaceIndex() == a0.index() && each.isGlobal() && each.isUsable())
                        .map(each -> each.address().getHostAddress() + "/" + each.prefixLength()))
                .containsExactlyInAnyOrder("10.0.0.1/32", "10.1.0.1/32", "fd00:0:0:0:0:0:0:1/64");
    }

    @Test
    void everyKindOfRouteReadsBackEqualAndCanBeDeleted() throws Exception {
        NextHop heavy = new NextHop(a0.index(), Optional.of(address("10.0.0.3")), true, 256);
        List<KernelRoute> routes = List.of(
                route("10.0.0.2", 32, NextHop.direct(a0.index())),
                route("0.0.0.0", 0, via("10.0.0.2")),
                route("10.2.0.0", 16, via("10.0.0.2"), heavy),
                route("10.3.0.0", 16, via("fe80::2")),
                route("::", 0, via("fe80::2")),
                route("fd00:2::", 48, via("fe80::2"), via("fe80::3")),
                new KernelRoute(
                        address("fd00:7::"), 48, KernelRoute.UNREACHABLE, 254, 143, 5, Optional.empty(), List.of()),
                new KernelRoute(
                        address("fd00:8::"), 48, KernelRoute.BLACKHOLE, 254, 143, 5, Optional.empty(), List.of()),
                new KernelRoute(
                        address("10.8.0.0"), 16, KernelRoute.PROHIBIT, 254, 143, 5, Optional.empty(), List.of()),
                new KernelRoute(
                        address("::"),
                        0,
                        Optional.of(new KernelRoute.Source(address("2001:db8:7::"), 48)),
                        KernelRoute.UNICAST,
                        254,
                        143,
                        20,
                        Optional.empty(),
                        List.of(via("fe80::2"))),
                new KernelRoute(
                        address("10.4.0.0"),
                        24,
                        KernelRoute.UNICAST,
                        70_000,
                        143,
                        -2,
                        Optional.of(address("10.0.0.1")),
                        List.of(via("10.0.0.2"))));

        assertThat(netlink.apply(
                        routes.stream().<RouteChange>map(RouteChange.Add::new).toList()))
                .containsOnly(Ack.OK);
        assertThat(ourRoutes()).containsExactlyInAnyOrderElementsOf(routes);
        assertThat(here.ip("route show table all"))
                .contains("10.4.0.0/24 via 10.0.0.2 dev a0 table 70000 proto 143 src 10.0.0.1 metric 4294967294 onlink")
                .contains("nexthop via 10.0.0.3 dev a0 weight 256 onlink");

        assertThat(netlink.apply(routes.stream()
                        .<RouteChange>map(RouteChange.Delete::new)
                        .toList()))
                .containsOnly(Ack.OK);
        assertThat(ourRoutes()).isEmpty();
    }

    @Test
    void aRefusalHasTheKernelsWordsAndDoesNotStopTheBatch() throws Exception {
        KernelRoute replacement = route("10.1.0.0", 16, via("10.0.0.3"));

        List<Ack> acks = netlink.apply(List.of(
                new RouteChange.Add(route("10.1.0.0", 16, via("10.0.0.2"))),
                new RouteChange.Add(route("10.2.0.1", 16, via("10.0.0.2"))),
                new RouteChange.Add(replacement),
                new RouteChange.Replace(replacement)));

        assertThat(acks).extracting(Ack::errno).containsExactly(0, Errno.EINVAL, Errno.EEXIST, 0);
        assertThat(acks.get(1).describe()).contains("Invalid prefix");
        assertThat(ourRoutes()).containsExactly(replacement);
    }

    @Test
    void deletingSparesTheRouteOfAnotherProtocol() throws Exception {
        here.ip(
                "route add 10.1.0.0/16 dev a0 metric 20 proto static",
                "route add fd00:1::/48 dev a0 metric 20 proto static");

        assertThat(netlink.apply(List.of(
                        new RouteChange.Delete(route("10.1.0.0", 16)), new RouteChange.Delete(route("fd00:1::", 48)))))
                .extracting(Ack::errno)
                .containsExactly(Errno.ESRCH, Errno.ESRCH);
    }

    @Test
    void thousandsOfRequestsGetAnAnswerEachWhetherAcceptedOrRefused() throws Exception {
        List<RouteChange> changes = manyRoutes(5_000);

        assertThat(netlink.apply(changes)).hasSize(5_000).containsOnly(Ack.OK);
        assertThat(ourRoutes()).hasSize(5_000);
        assertThat(netlink.apply(changes)).hasSize(5_000).allMatch(ack -> ack.errno() == Errno.EEXIST);
    }

    @Test
    void aDumpThatWasAbandonedDoesNotSpoilTheNext() throws Exception {
        netlink.apply(manyRoutes(5_000));

        assertThatThrownBy(() -> netlink.routes(route -> {
                    throw new IllegalStateException();
                }))
                .isInstanceOf(IllegalStateException.class);

        assertThat(ourRoutes()).hasSize(5_000);
    }

    @Test
    void aDumpStartsAgainWhenTheTableChangesUnderIt() throws Exception {
        here.ip(IntStream.range(0, 2_000)
                .mapToObj(i -> "address add 10.8." + i / 256 + "." + i % 256 + "/32 dev b0")
                .toArray(String[]::new));
        NetlinkRequest request = new NetlinkRequest(InterfaceCodec.RTM_GETADDR, NetlinkRequest.DUMP)
                .int32(IpAddresses.AF_INET)
                .int32(0);
        List<NetlinkMessage> seen = new ArrayList<>();

        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.ROUTE)) {
            List<InterfaceAddress> addresses = socket.dump("list", request, message -> {
                if (seen.isEmpty()) {
                    assertThatCode(() -> here.ip("address add 10.7.0.1/32 dev lo"))
                            .doesNotThrowAnyException();
                }
                seen.add(message);
                return InterfaceCodec.address(message);
            });

            assertThat(seen).anyMatch(RawNetlink::isInterrupted);
            assertThat(addresses).extracting(InterfaceAddress::address).containsOnlyOnce(address("10.7.0.1"));
        }
    }

    @Test
    void correctingReplacesOnlyALearnedAddressThatDiffers() throws Exception {
        here.ip(
                "neigh add 10.0.0.2 dev a0 lladdr 02:00:00:00:00:02 nud reachable",
                "neigh add 10.0.0.3 dev a0 lladdr 02:00:00:00:00:03 nud permanent",
                "neigh add 10.0.0.4 dev a0 lladdr 02:00:00:00:00:77 nud reachable");

        for (String host : List.of("10.0.0.2", "10.0.0.3", "10.0.0.4")) {
            netlink.correctNeighbor(a0.index(), address(host), MAC);
        }

        assertThat(here.ip("neigh show dev a0"))
                .contains(
                        "10.0.0.2 lladdr 02:00:00:00:00:77 STALE",
                        "10.0.0.3 lladdr 02:00:00:00:00:03 PERMANENT",
                        "10.0.0.4 lladdr 02:00:00:00:00:77 REACHABLE");
    }

    @Test
    void seedingFillsGapsAndLeavesValidEntriesAlone() throws Exception {
        here.ip(
                "neigh add 10.0.0.3 dev a0 nud failed",
                "neigh add 10.0.0.4 dev a0 lladdr 02:00:00:00:00:04 nud permanent",
                "neigh add 10.0.0.5 dev a0 lladdr 02:00:00:00:00:77 nud reachable");

        for (int host = 2; host <= 5; host++) {
            netlink.seedNeighbor(a0.index(), address("10.0.0." + host), MAC);
        }

        assertThat(here.ip("neigh show dev a0").lines().map(String::strip))
                .containsExactlyInAnyOrder(
                        "10.0.0.2 lladdr 02:00:00:00:00:77 STALE", "10.0.0.3 lladdr 02:00:00:00:00:77 STALE",
                        "10.0.0.4 lladdr 02:00:00:00:00:04 PERMANENT", "10.0.0.5 lladdr 02:00:00:00:00:77 REACHABLE");
        assertThat(netlink.neighbors())
                .contains(new NeighborEntry(
                        a0.index(), address("10.0.0.2"), Optional.of(MAC), NeighborEntry.NUD_STALE, 0));
    }
}
