package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.starmesh.core.RouterId;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.socket.PacketTap;

class Ipv6NodeTest extends OnSites {
    @Test
    void bothFamiliesCrossARelayThatHasOnlyLinkLocalAddresses() throws Exception {
        Site relay = site();
        Site left = siteNextTo(relay, "mesh0", "10.0.0.1/32", "fd00::1/128");
        Site right = siteNextTo(relay, "mesh1", "10.0.0.3/32", "fd00::3/128");
        left.start();
        right.start();
        relay.start();
        await("the relay waits", () -> relay.lines.stream().anyMatch(line -> line.contains("no global IPv4")));
        assertThat(relay.snapshot().id()).isEmpty();

        relay.announce("192.0.2.0/24");
        relay.reload();
        await("both pass", () -> left.reaches("10.0.0.3") && left.reaches("fd00::3"));
        assertThat(left.routes()).contains("10.0.0.3 via inet6 fe80::", "fd00::3 via fe80::");
    }

    @Test
    void theIdOfANodeWithoutIpv4FollowsFromItsLowestAddressAndTemporaryOnesAreNotUsed() throws Exception {
        Site far = site();
        Site near = siteNextTo(far, "mesh0");
        far.ip("address add fd00:9::1/128 dev mesh0");
        near.sh("echo 2 >/proc/sys/net/ipv6/conf/mesh0/use_tempaddr");
        near.ip("address add fd00::1/64 dev mesh0 mngtmpaddr", "address add fd00:1::1/128 dev mesh0");
        near.start();
        far.start();
        await("the far end answers", () -> near.reaches("fd00:9::1"));
        assertThat(near.ip("address")).contains("temporary");
        assertThat(near.snapshot().announced())
                .containsExactly(Site.prefix("fd00::1/128"), Site.prefix("fd00:1::1/128"));
        RouterId id = near.snapshot().id().orElseThrow();
        assertThat(id.bits() >>> 28).isEqualTo(15);

        near.stop();
        near.ip("address add fd00:2::1/128 dev mesh0");
        near.start();
        assertThat(near.snapshot().id()).contains(id);
    }

    @Test
    void namingLoopbackAnnouncesItsAddressesAndRaisesNoAlarm() throws Exception {
        Site near = site();
        Site far = siteNextTo(near, "mesh0", "fd00::2/128");
        near.ip("address add 10.0.0.1/32 dev lo", "address add fd00::1/128 dev lo");
        near.routeOn("mesh0", "lo");
        near.start();
        far.start();
        awaitRoute(far, "10.0.0.1");
        await("the far end answers", () -> near.reaches("fd00::2"));
        assertThat(near.snapshot().mismatches()).isEmpty();
    }

    @Test
    void theNextHopOfANeighborThatSpeaksIpv4IsSeeded() throws Exception {
        Site near = site();
        Site far = siteNextTo(near, "mesh0", "10.0.0.2/32", "fd00::2/128");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        near.start();
        far.start();
        awaitRoute(near, "10.0.0.2");
        awaitRoute(near, "fd00::2 via fe80::");
        assertThat(near.ip("-6 neigh")).containsPattern("fe80::\\S+ dev mesh0 lladdr");
    }

    @Test
    void anIpv4MeshLeavesIpv6AloneAndWorksWithoutIt() throws Exception {
        Site near = site();
        Site far = siteNextTo(near, "mesh0", "10.0.0.2/32");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        far.sh("echo 1 >/proc/sys/net/ipv6/conf/all/disable_ipv6");
        near.start();
        far.start();
        await("the far end answers", () -> near.reaches("10.0.0.2"));
        assertThat(near.sysctl("ipv6", "all", "forwarding")).isEqualTo("0");
        assertThat(near.sh("grep Udp6OutDatagrams /proc/self/net/snmp6")).endsWith("\t0");
        assertThat(far.lines).noneMatch(line -> line.contains("warning"));
    }

    @Test
    void anUplinkKeepsItsAdvertisedRouterWhileIpv6IsForwarded() throws Exception {
        Site near = site();
        siteNextTo(near, "mesh0");
        Site provider = siteNextTo(near, "eth0");
        siteNextTo(near, "lan0");
        near.sh("ip address add fd00::1/128 dev mesh0; echo 1 >/proc/sys/net/ipv6/conf/lan0/forwarding");
        await("the router is learned", () -> {
            advertiseRouter(provider);
            return near.ip("-6 route").contains("default via fe80::1");
        });
        String before = near.everySysctl();

        near.start();
        assertThat(near.sysctl("ipv6", "all", "forwarding")).isEqualTo("1");
        assertThat(near.ip("-6 route")).contains("default via fe80::1");
        near.ip("link add late0 type veth peer name late1");
        await(
                "a new interface listens too",
                () -> near.sysctl("ipv6", "late0", "accept_ra").equals("2"));
        near.ip("link del late0");
        near.suspend();
        near.start();
        near.stop();
        assertThat(near.everySysctl()).isEqualTo(before);
    }

    /** From fe80::1 to all nodes, good for 1,800 s. */
    private static void advertiseRouter(Site provider) throws Exception {
        provider.enter();
        String frame = "333300000001" + "020000000001" + "86dd" + "6000000000103aff"
                + "fe800000000000000000000000000001" + "ff020000000000000000000000000001"
                + "86003527400007080000000000000000";
        try (RouteNetlink netlink = RouteNetlink.open();
                PacketTap tap = PacketTap.open(netlink.devices().get(1), new Bpf().drop(), 4096)) {
            tap.sendUrgently(ByteBuffer.wrap(HexFormat.of().parseHex(frame)));
        }
    }
}
