package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Action;
import org.starmesh.core.Cost;
import org.starmesh.core.Keyring;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.InterfaceRule;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.InterfaceStatus.State;
import org.starmesh.daemon.status.KernelStatus;

class ChangingInterfacesTest extends OnSites {
    private Site near;
    private Site far;

    private void startPair() throws Exception {
        near = site();
        far = siteNextTo(near, "mesh0", "10.0.0.2/32");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        near.start();
        far.start();
        awaitRoute(near, "10.0.0.2");
        awaitRoute(far, "10.0.0.1");
    }

    private static State stateOf(Site site, String name) {
        return site.snapshot().interfaces().stream()
                .filter(each -> each.name().equals(name))
                .map(InterfaceStatus::state)
                .findFirst()
                .orElse(State.MISSING);
    }

    private String footprint() throws Exception {
        return near.sh("cd /proc/self/net; wc -l udp udp6 packet raw raw6 netlink")
                + Files.readString(near.folder.resolve("journal"))
                + near.snapshot().interfaces();
    }

    @Test
    void fiftyTunnelsComeAndGoTwiceAndLeaveNothingBehind() throws Exception {
        startPair();
        await("IPv6 is joined", () -> near.sh("wc -l </proc/self/net/udp6").equals("2"));
        String before = footprint();
        for (int round = 0; round < 2; round++) {
            near.sh("""
                    for n in $(seq 50); do
                        echo link add meshwg%d-$n group 7 up arp off type veth peer name end$n; echo link set end$n up
                    done | ip -batch -
                    """.formatted(round));
            await(
                    "all are joined",
                    () -> near.snapshot().interfaces().stream()
                                    .filter(each -> each.state() == State.UP)
                                    .count()
                            == 51);
            near.ip("link del group 7");
            await("all are forgotten", () -> near.snapshot().interfaces().size() == 1);
        }
        assertThat(footprint()).isEqualTo(before);
        assertThat(near.changes).noneMatch(Action.NeighborDown.class::isInstance);
    }

    @Test
    void aPatternNeverMatchesLoopback() throws Exception {
        Site site = site();
        site.routeOn("*");
        site.ip("address add 10.0.0.1/32 dev lo");
        site.start();
        assertThat(site.lines).containsExactly("waiting for *: there is no such interface");
    }

    @Test
    void aPortOfABridgeIsLeftAndJoinedAgain() throws Exception {
        startPair();
        near.ip("link add br0 type bridge", "link set mesh0 master br0");
        awaitNoRoute(near, "10.0.0.2");
        assertThat(stateOf(near, "mesh0")).isEqualTo(State.BRIDGED);
        assertThat(near.lines).anyMatch(line -> line.contains("it is a port of br0"));
        near.ip("link set mesh0 nomaster");
        awaitRoute(near, "10.0.0.2");
    }

    @Test
    void twoInterfacesShareAnAddressAndATunnelBorrowsIt() throws Exception {
        startPair();
        Site second = siteNextTo(near, "mesh1", "10.0.0.3/32");
        near.ip("address add 10.0.0.1/32 dev mesh1");
        Site third = siteNextTo(near, "mesh2", "10.0.0.4/32");
        for (Site end : List.of(near, third)) {
            end.sh(
                    "echo 1 >/proc/sys/net/ipv6/conf/mesh2/disable_ipv6; ip link set mesh2 address 02:00:00:00:00:01 arp off");
        }
        second.start();
        third.start();
        await("both are reached", () -> far.reaches("10.0.0.3") && far.reaches("10.0.0.4"));
        assertThat(near.routes()).contains("10.0.0.4 via 10.0.0.4 dev mesh2 src 10.0.0.1");
    }

    @Test
    void aReloadChangesTuningAndInterfacesAndDropsNoOtherNeighbor() throws Exception {
        near = site();
        far = siteNextTo(near, "mesh0", "10.0.0.2/32");
        siteNextTo(near, "old0");
        near.ip("address add 10.0.0.1/32 dev mesh0", "address add 10.0.1.1/32 dev old0");
        near.sh("echo 1 >/proc/sys/net/ipv4/conf/all/rp_filter");
        near.routeOn("old0", "mesh0");
        near.start();
        far.start();
        awaitRoute(far, "10.0.1.1");
        awaitRoute(near, "10.0.0.2");
        near.changes.clear();

        near.routeOn("mesh0");
        near.config.interfaceRules = List.of(new InterfaceRule(
                new NamePattern("m*"), Optional.of(LinkType.WIRELESS), LinkTuning.DEFAULT.withFixedCost(new Cost(77))));
        near.reload();

        awaitNoRoute(far, "10.0.1.1");
        NeighborStatus neighbor = near.snapshot().neighbors().get(0);
        assertThat(neighbor.type()).isEqualTo(LinkType.WIRELESS);
        assertThat(neighbor.cost()).contains(new Cost(77));
        assertThat(near.changes).allMatch(Action.SetRoute.class::isInstance);
        assertThat(near.sysctl("ipv4", "old0", "forwarding")).isEqualTo("0");
        assertThat(near.sysctl("ipv4", "old0", "rp_filter")).isEqualTo("1");
    }

    @Test
    void theIdPortTableMetricAndProtocolAreTheConfiguredOnes() throws Exception {
        near = site();
        far = siteNextTo(near, "mesh0", "10.0.0.2/32", "fd00::2/128");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        near.config.set(DaemonSettings.ROUTER_ID, Optional.of(new RouterId(7)));
        near.config
                .set(DaemonSettings.KERNEL_TABLE, 1000)
                .set(DaemonSettings.KERNEL_METRIC, 5)
                .set(DaemonSettings.KERNEL_PROTOCOL, 77);
        for (Site site : List.of(near, far)) {
            site.config.set(DaemonSettings.PORT, 7000);
            site.start();
        }
        awaitRoute(near, "10.0.0.2 via 10.0.0.2 dev mesh0 table 1000 metric 5");
        awaitRoute(near, "fd00::2 via fe80::");
        assertThat(far.snapshot().neighbors().get(0).router()).isEqualTo(new RouterId(7));
        assertThat(near.sh("ss -Huan")).contains(":7000").doesNotContain(":61269");
        near.stop();
        assertThat(near.routes()).isEmpty();
    }

    @Test
    void aSysctlThatSomeoneChangesIsPutBackAndSaidSo() throws Exception {
        startPair();
        for (int round = 0; round < 5; round++) {
            near.sh("cd /proc/sys/net/ipv4/conf; echo 0 >mesh0/forwarding; echo 2 >all/rp_filter");
            assertThat(near.findings().sysctls())
                    .extracting(KernelStatus.WrongSysctl::name)
                    .containsExactly("net.ipv4.conf.mesh0.forwarding", "net.ipv4.conf.all.rp_filter");
            await("they are put back", () -> near.findings().sysctls().isEmpty());
        }
        assertThat(near.lines).filteredOn(line -> line.contains("put back")).hasSize(3);
    }

    @Test
    void aCloneOneHopAwayRaisesTheAlarmEvenWithKeys() throws Exception {
        near = site();
        far = siteNextTo(near, "mesh0", "10.0.0.1/32");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        for (Site site : List.of(near, far)) {
            site.config.keyring = new Keyring(List.of(new byte[32]), false);
            site.start();
        }
        await("both know", () -> near.snapshot().duplicateId() && far.snapshot().duplicateId());
    }

    @Test
    void theKernelCanBeCheckedWithoutADaemon() throws Exception {
        near = site();
        siteNextTo(near, "mesh0");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        String before = near.everySysctl();
        await(
                "the interface is usable",
                () -> KernelCheck.withoutDaemon(near.config.build()).sysctls().stream()
                        .anyMatch(wrong -> wrong.name().equals("net.ipv4.conf.mesh0.forwarding")));
        assertThat(near.everySysctl()).isEqualTo(before);
    }

    @Test
    void packetTapsThatFailedToOpenAreTriedAgainThoughNothingChanges() throws Exception {
        Site near = site();
        Site far = siteNextTo(near, "mesh0", "10.0.0.2/32");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        Site.allowPacketSockets(false);
        near.start();
        far.start();
        awaitRoute(near, "10.0.0.2");
        String countTaps = "tail -n +2 /proc/net/packet | wc -l";
        assertThat(near.sh(countTaps)).isEqualTo("0");

        Site.allowPacketSockets(true);

        await("both taps are open", () -> near.sh(countTaps).equals("2"));
        assertThat(near.lines)
                .filteredOn(line -> line.contains("link sensing"))
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("warning: link sensing is limited"),
                        line -> assertThat(line).isEqualTo("link sensing on mesh0 now works in full"));
        assertThat(near.changes).noneMatch(Action.NeighborDown.class::isInstance);
    }
}
