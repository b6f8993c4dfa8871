package org.starmesh.daemon.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkType;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.AddressValues;
import org.starmesh.daemon.iface.AllowedIps;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.tunnel.WireGuardDevice;
import org.starmesh.kernel.tunnel.WireGuardPeer;

/** A hub with the spokes 10.0.0.2 and 10.0.0.3, and one route through the first. */
class AllowedIpsCheckTest {
    private static Prefix prefix(String text) {
        String[] parts = text.split("/", -1);
        return new Prefix(AddressValues.literal(parts[0]).orElseThrow(), Integer.parseInt(parts[1]));
    }

    private static WireGuardPeer peer(int spoke, String more) {
        return new WireGuardPeer(
                "key" + spoke,
                Optional.of(Addresses.inet(Address.ipv4(0xc0000200 + spoke))),
                Stream.of(("10.0.0." + spoke + "/32 " + more).strip().split(" ", -1))
                        .map(AllowedIpsCheckTest::prefix)
                        .map(each -> new WireGuardPeer.AllowedIp(Addresses.inet(each.address()), each.length()))
                        .toList());
    }

    private static NeighborStatus neighbor(int spoke) {
        return new NeighborStatus(
                new RouterId(0x0a000000 + spoke),
                new Peer("wg0", Address.ipv4(0x0a000000 + spoke)),
                LinkType.TUNNEL,
                NeighborStatus.State.UP,
                Optional.empty(),
                1,
                OptionalDouble.empty(),
                false,
                0,
                Optional.empty(),
                OptionalInt.empty(),
                OptionalLong.empty(),
                Optional.of(new Peer("wg0", prefix("fe80::" + spoke + "/128").address())));
    }

    private static List<Finding> check(String routed, String atFirst, String atSecond, List<Prefix> announcedBySecond) {
        Prefix prefix = prefix(routed);
        Peer hop = prefix.address().isIpv4()
                ? neighbor(2).peer()
                : neighbor(2).ipv6NextHop().orElseThrow();
        AllowedIps allowed = new AllowedIps(new WireGuardDevice(0, 0, List.of(peer(2, atFirst), peer(3, atSecond))));
        return new AllowedIpsCheck("wg0", allowed, List.of(neighbor(2), neighbor(3)), Directory.EMPTY)
                .problems(
                        List.of(new RouteStatus(Route.via(prefix, hop), new Cost(1), List.of())),
                        new Topology(List.of(new Topology.Node(neighbor(3).router(), announcedBySecond)), List.of()));
    }

    @ParameterizedTest
    @CsvSource({
        "10.2.0.0/24, 10.2.0.0/16,           0.0.0.0/0",
        "0.0.0.0/0,   0.0.0.0/0,             10.3.0.0/24",
        "0.0.0.0/0,   0.0.0.0/1 128.0.0.0/1, ''",
        "fd02::/64,   fd02::/48,             ::/0"
    })
    void aRouteThatItsPeerHoldsIsFine(String routed, String atFirst, String atSecond) {
        assertThat(check(routed, atFirst, atSecond, List.of())).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "10.2.0.0/24, 10.9.0.0/24, '',          drops the packets",
        "10.2.0.0/24, 10.2.0.0/25, '',          drops the packets",
        "10.2.0.0/24, 0.0.0.0/0,   10.2.0.0/16, to another peer",
        "fd02::/64,   0.0.0.0/0,   '',          drops the packets"
    })
    void anyOtherIsNamedWithACommandThatKeepsThePeersEntries(
            String routed, String atFirst, String atSecond, String fate) {
        assertThat(check(routed, atFirst, atSecond, List.of())).singleElement().satisfies(finding -> {
            assertThat(finding.problem()).startsWith(routed).contains(fate);
            assertThat(finding.remedy())
                    .endsWith("wg set wg0 peer key2 allowed-ips 10.0.0.2/32," + atFirst + "," + routed);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "true,  0.0.0.0/0,   '',          ''",
        "true,  ::/0,        '',          waits to be called",
        "true,  '',          10.0.0.2/32, ''",
        "true,  '',          10.0.0.9/32, in no peer's AllowedIPs",
        "false, ::/0,        '',          ''",
        "false, fd00::/8,    '',          no link-local address",
        "false, fe80::2/128, '',          waits to be called",
        "false, fe80::2/128, fe80::2/128, ''"
    })
    void anInterfaceWithoutNeighborsIsToldWhatItsEntriesPrevent(
            boolean speaksIpv4, String entries, String called, String why) {
        AllowedIps allowed = new AllowedIps(new WireGuardDevice(0, 0, List.of(peer(2, entries))));
        Optional<String> said = new AllowedIpsCheck("wg0", allowed, List.of(), Directory.EMPTY)
                .whyAlone(
                        speaksIpv4,
                        called.isEmpty() ? List.of() : List.of(prefix(called).address()))
                .map(Finding::problem);
        assertThat(said.isEmpty()).isEqualTo(why.isEmpty());
        assertThat(said.orElse("")).contains(why);
    }

    @Test
    void thePeersOwnEndpointNeedsNoEntry() {
        assertThat(check("192.0.2.2/32", "", "", List.of())).isEmpty();
    }

    @Test
    void aPrefixThatAnotherOfItsAnnouncersHoldsStillArrives() {
        assertThat(check("0.0.0.0/0", "", "0.0.0.0/0", List.of(prefix("0.0.0.0/0"))))
                .isEmpty();
    }
}
