package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.status.KernelStatus;

class GatewayNodeTest extends OnSites {
    private Site gateway;
    private Site client;
    private Site provider;

    /** The provider has 198.51.100.1 behind it, and knows the way back to the mesh. */
    private void build() throws Exception {
        gateway = site();
        client = siteNextTo(gateway, "mesh0", "10.0.0.2/32");
        provider = siteNextTo(gateway, "eth0", "192.168.1.1/24");
        provider.ip("address add 198.51.100.1/32 dev lo", "route add 10.0.0.0/8 via 192.168.1.2");
        gateway.ip(
                "address add 10.0.0.1/32 dev mesh0",
                "address add 192.168.1.2/24 dev eth0",
                "route add default via 192.168.1.1");
    }

    private void start() throws Exception {
        gateway.start();
        client.start();
    }

    private void redistribute(String prefix, boolean exact) throws Exception {
        gateway.config.redistribute = List.of(RedistributionRule.of(new PrefixRule(Site.prefix(prefix), exact)));
    }

    @Test
    void aDefaultRouteIsAnnouncedOnlyWhileItWorksHoweverItGoes() throws Exception {
        build();
        redistribute("0.0.0.0/0", true);
        String before = gateway.everySysctl();
        start();
        await("the client is online", () -> client.reaches("198.51.100.1"));
        for (String loss : List.of(
                "route del default",
                "route replace blackhole default",
                "link set eth0 down",
                "address flush dev eth0")) {
            gateway.ip(loss);
            awaitNoRoute(client, "default");
            gateway.ip(
                    "link set eth0 up",
                    "address replace 192.168.1.2/24 dev eth0",
                    "route replace default via 192.168.1.1");
            awaitRoute(client, "default");
        }
        gateway.stop();
        assertThat(gateway.everySysctl()).isEqualTo(before);
    }

    @Test
    void aRouteThatGoesInSilenceWithItsNextHopObjectIsWithdrawn() throws Exception {
        build();
        gateway.ip("nexthop add id 5 via 192.168.1.1 dev eth0", "route replace default nhid 5");
        redistribute("0.0.0.0/0", true);
        start();
        awaitRoute(client, "default");
        gateway.ip("nexthop del id 5");
        awaitNoRoute(client, "default");
    }

    @Test
    void aGatewayWithoutCarrierUsesAnother() throws Exception {
        build();
        redistribute("0.0.0.0/0", true);
        client.announce("0.0.0.0/0");
        start();
        awaitRoute(gateway, "10.0.0.2");
        provider.ip("link set eth0 down");
        awaitRoute(gateway, "default");
        assertThat(gateway.ip("route get 198.51.100.1")).contains("dev mesh0");
    }

    @Test
    void ourOwnRoutesAndThoseOfOtherProtocolsAreNotRedistributed() throws Exception {
        build();
        gateway.ip("route add 10.7.0.0/16 via 192.168.1.1 proto 16", "route add 10.8.0.0/16 via 192.168.1.1");
        redistribute("10.0.0.0/8", false);
        start();
        awaitRoute(gateway, "10.0.0.2");
        gateway.config.redistribute = List.of(
                RedistributionRule.of(new PrefixRule(Site.prefix("10.0.0.0/16"), false)),
                new RedistributionRule(
                        new PrefixRule(Site.prefix("10.0.0.0/8"), false),
                        new NamePattern("eth*"),
                        OptionalInt.of(16),
                        254));
        gateway.reload();
        assertThat(gateway.snapshot().announced())
                .containsExactly(Site.prefix("10.0.0.1/32"), Site.prefix("10.7.0.0/16"));
    }

    @Test
    void anAnnouncedLanIsReachedAndNoOtherInterfaceForwards() throws Exception {
        build();
        Site printer = siteNextTo(gateway, "lan0", "192.0.2.9/24");
        gateway.ip("address add 192.0.2.1/24 dev lan0");
        printer.ip("route add default via 192.0.2.1");
        gateway.announce("192.0.2.0/24");
        start();
        await("the printer answers", () -> client.reaches("192.0.2.9"));
        assertThat(gateway.sysctl("ipv4", "eth0", "forwarding")).isEqualTo("0");

        gateway.announce();
        gateway.reload();
        assertThat(gateway.sysctl("ipv4", "lan0", "forwarding")).isEqualTo("0");
    }

    @Test
    void ownPacketsLeaveFromAnAddressThatTheMeshKnows() throws Exception {
        build();
        gateway.ip(
                "address del 10.0.0.1/32 dev mesh0", "link add later0 type veth", "address add 10.5.0.1/24 dev later0");
        gateway.announce("10.5.0.0/24");
        start();
        awaitRoute(gateway, "10.0.0.2");
        assertThat(gateway.ip("route get 10.0.0.2")).contains("src 10.5.0.1");
    }

    @Test
    void whatWouldCaptureTheUplinkIsHeldBackWhileThereIsOne() throws Exception {
        build();
        client.announce("192.168.1.0/25", "192.168.0.0/16", "0.0.0.0/1", "128.0.0.0/1", "172.16.0.0/12");
        gateway.config.set(DaemonSettings.DENY, List.of(new PrefixRule(Site.prefix("172.16.0.0/12"), false)));
        start();
        awaitRoute(gateway, "128.0.0.0/1");
        gateway.reload();
        assertThat(gateway.routes()).contains("192.168.0.0/16").doesNotContain("192.168.1.0/25", "172.16");
        assertThat(gateway.reaches("192.168.1.1")).isTrue();
        assertThat(gateway.findings().heldBack())
                .extracting(KernelStatus.HeldBack::prefix)
                .containsExactly(Site.prefix("192.168.1.0/25"));
        assertThat(gateway.lines)
                .filteredOn(line -> line.contains("not installing"))
                .hasSize(1);

        gateway.ip("link set eth0 down");
        awaitRoute(gateway, "192.168.1.0/25");
        gateway.ip(
                "address flush dev eth0",
                "link set eth0 up",
                "address add 192.168.1.2/32 dev eth0",
                "route add default via 192.168.1.1 dev eth0 onlink");
        awaitNoRoute(gateway, "128.0.0.0/1");
        assertThat(gateway.ip("route get 192.168.1.1")).contains("dev eth0");
    }
}
