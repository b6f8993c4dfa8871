package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.Shell;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.status.UplinkStatus;
import org.starmesh.daemon.status.UplinkStatus.State;

class CheckedUplinkTest extends OnSites {
    private static final String IPV4_RULE = "prefix = '0.0.0.0/0 exact'\n";
    private static final String CHECKED = IPV4_RULE + "check = ['198.51.100.1']\n";
    private static final String CHECKED_IPV6 = "prefix = '::/0 exact'\ncheck = ['2001:db8:f::1']\n";

    private Site gateway;
    private Site neighbor;
    private Site provider;

    /** The provider has the checked addresses, and answers ARP only for its address on the cable. */
    private void build() throws Exception {
        gateway = site();
        neighbor = siteNextTo(gateway, "mesh0", "10.0.0.2/32");
        provider = siteNextTo(gateway, "eth0", "192.168.1.1/24", "fe80::1/64");
        provider.sh("echo 1 >/proc/sys/net/ipv4/conf/all/arp_ignore");
        provider.ip("address add 198.51.100.1/32 dev lo", "address add 2001:db8:f::1/128 dev lo");
        gateway.ip("address add 10.0.0.1/32 dev mesh0", "address add 192.168.1.2/24 dev eth0");
    }

    private void redistribute(String rule) throws Exception {
        Path file = Files.writeString(folder.resolve("starmesh.toml"), "[[redistribute]]\n" + rule);
        gateway.config.redistribute =
                Shell.source(file, "mesh0").load().config().redistribute();
    }

    private void silenceProvider() throws Exception {
        provider.ip("address del 198.51.100.1/32 dev lo");
    }

    private List<String> offered() {
        return gateway.snapshot().announced().stream()
                .filter(prefix -> prefix.length() == 0)
                .map(Prefix::toString)
                .toList();
    }

    private void awaitStates(State... states) throws Exception {
        await(
                "the uplinks are " + List.of(states),
                () -> gateway.snapshot().uplinks().stream()
                        .map(UplinkStatus::state)
                        .toList()
                        .equals(List.of(states)));
        gateway.turn();
    }

    private String problems() {
        return gateway.findings().parts().problems().toString();
    }

    @Test
    @Tag("slow")
    void aDeadUplinkIsLeftThoughTheMeshAnswersAndItsReturnIsSeenThroughAStrictFilter() throws Exception {
        build();
        gateway.ip("route add default via 192.168.1.1");
        gateway.sh("echo 1 >/proc/sys/net/ipv4/conf/eth0/rp_filter");
        neighbor.ip("address add 198.51.100.1/32 dev lo");
        neighbor.announce("0.0.0.0/0");
        redistribute(CHECKED);
        gateway.start();
        neighbor.start();
        assertThat(offered()).isEmpty();
        awaitStates(State.ALIVE);
        assertThat(offered()).containsExactly("0.0.0.0/0");
        assertThat(problems()).doesNotContain("uplink");

        silenceProvider();
        awaitStates(State.DEAD);
        assertThat(offered()).isEmpty();
        await("the gateway uses the mesh", () -> gateway.reaches("198.51.100.1"));
        assertThat(problems()).contains("eth0 (IPv4 via 192.168.1.1) is dead: no answer from 198.51.100.1");

        provider.ip("address add 198.51.100.1/32 dev lo");
        awaitStates(State.DAMPED);
        assertThat(offered()).isEmpty();
        assertThat(gateway.ip("route get 198.51.100.1")).contains("dev mesh0");
        assertThat(problems()).contains("is damped");
        assertThat(gateway.lines)
                .filteredOn(line -> line.contains("the uplink eth0"))
                .hasSize(3);
    }

    @Test
    @Tag("slow")
    void inAnOnDemandModeAGatewayWithADeadUplinkSearchesForAnother() throws Exception {
        build();
        gateway.ip("route add default via 192.168.1.1");
        silenceProvider();
        neighbor.ip("address add 198.51.100.1/32 dev lo");
        neighbor.announce("0.0.0.0/0");
        redistribute(CHECKED);
        for (Site site : List.of(gateway, neighbor)) {
            site.config
                    .set(DaemonSettings.MODE, Mode.DST)
                    .set(DaemonSettings.MESH_PREFIXES, List.of(Site.prefix("0.0.0.0/0")));
            site.start();
        }
        await("the gateway uses the mesh", () -> gateway.reaches("198.51.100.1"));

        provider.ip("address add 198.51.100.1/32 dev lo");
        await("it uses its uplink", () -> gateway.ip("route get 198.51.100.1").contains("dev eth0"));
    }

    @Test
    void aRouteInAnotherTableIsCheckedThroughItsGatewayAndOneAnswerIsEnough() throws Exception {
        build();
        gateway.ip("route add default via 192.168.1.1 table 7");
        redistribute(IPV4_RULE + "table = 7\ncheck = ['198.51.100.9', '198.51.100.1']");
        gateway.start();
        awaitStates(State.ALIVE);
        assertThat(offered()).containsExactly("0.0.0.0/0");
    }

    @Test
    @Tag("slow")
    void eachSourcePrefixIsCheckedFromAnAddressInsideIt() throws Exception {
        build();
        siteNextTo(gateway, "lan0");
        gateway.ip(
                "address add 2001:db8:a::1/64 dev lan0",
                "address add 2001:db8:b::1/64 dev lan0",
                "address add fe80::2/64 dev eth0");
        for (String name : List.of("a", "b", "c")) {
            gateway.ip("-6 route add default from 2001:db8:" + name + "::/48 via fe80::1 dev eth0");
        }
        provider.ip("route add 2001:db8:b::/48 via fe80::2 dev eth0");
        redistribute(CHECKED_IPV6);
        gateway.start();
        awaitStates(State.DEAD, State.ALIVE, State.DEAD);
        assertThat(offered()).containsExactly("::/0 from 2001:db8:b::/48");
        assertThat(problems()).contains("no address in 2001:db8:c::/48");
    }

    @Test
    void aLinkWithoutGatewayOrNeighborsIsCheckedFromTheAddressThatItsProviderRoutes() throws Exception {
        build();
        siteNextTo(gateway, "lan0");
        for (Site end : List.of(gateway, provider)) {
            end.ip("link set eth0 address 02:00:00:00:00:01 arp off");
        }
        gateway.ip("address add 2001:db8:a::1/64 dev eth0", "address add 2001:db8:b::1/64 dev lan0");
        gateway.ip("route add default dev eth0 table 7", "-6 route add default dev eth0 table 7");
        provider.ip("route add 2001:db8:b::/48 dev eth0");
        redistribute(CHECKED + "table = 7\n[[redistribute]]\n" + CHECKED_IPV6 + "table = 7");
        gateway.start();
        awaitStates(State.ALIVE, State.ALIVE);
        assertThat(offered()).containsExactlyInAnyOrder("0.0.0.0/0", "::/0");
    }

    @Test
    void aReloadOrAGracefulRestartKeepsTheOfferWithoutWaitingForAnAnswer() throws Exception {
        build();
        gateway.ip("route add default via 192.168.1.1");
        silenceProvider();
        redistribute(IPV4_RULE);
        gateway.start();
        for (String rule : List.of(CHECKED, CHECKED + "cost = 9", IPV4_RULE + "check = ['198.51.100.2']")) {
            redistribute(rule);
            gateway.reload();
            assertThat(offered()).as(rule).containsExactly("0.0.0.0/0");
        }
        gateway.suspend();
        gateway.start();
        assertThat(offered()).containsExactly("0.0.0.0/0");

        gateway.stop();
        gateway.start();
        assertThat(offered()).isEmpty();
    }

    @Test
    void aNewGatewayOnTheSameLineIsDampedForTheFailuresOfTheLast() throws Exception {
        build();
        provider.ip("address add 192.168.1.9/24 dev eth0");
        gateway.ip("route add default via 192.168.1.1");
        redistribute(CHECKED);
        gateway.start();
        awaitStates(State.ALIVE);
        gateway.ip("route del default");
        awaitStates(State.DEAD);
        gateway.ip("route add default via 192.168.1.9");
        awaitStates(State.DAMPED);
        assertThat(offered()).isEmpty();
    }

    @Test
    void aLostRouteIsAFailureThatNeitherAReloadNorARestartForgets() throws Exception {
        build();
        redistribute(CHECKED);
        gateway.start();
        assertThat(problems()).contains("0.0.0.0/0 exact has no route to check");
        gateway.ip("route add default via 192.168.1.1");
        awaitStates(State.ALIVE);
        gateway.ip("route del default");
        awaitStates(State.DEAD);
        assertThat(problems()).contains("its route is gone");
        gateway.ip("route add default via 192.168.1.1");
        awaitStates(State.DAMPED);

        silenceProvider();
        redistribute(CHECKED + "cost = 9");
        gateway.reload();
        assertThat(offered()).isEmpty();
        gateway.suspend();
        gateway.start();
        assertThat(offered()).isEmpty();
    }
}
