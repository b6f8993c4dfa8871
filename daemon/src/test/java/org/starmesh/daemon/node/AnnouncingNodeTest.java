package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RedistributionRule;

class AnnouncingNodeTest extends OnSites {
    @Test
    void backingSurvivesARestartAndGoesOnReloadAndStop() throws Exception {
        Site site = site();
        siteNextTo(site, "mesh0");
        site.ip("address add 10.0.0.1/32 dev mesh0");
        site.announce("172.20.0.0/22", "2001:db8:1::/48", "172.21.0.0/22");
        site.start();
        awaitRoute(site, "unreachable 2001:db8:1::/48");
        site.suspend();
        assertThat(site.routes().lines()).hasSize(3);

        site.announce("172.20.0.0/22", "2001:db8:1::/48");
        site.start();
        await("the prefix that is no longer announced is swept", () -> {
            assertThat(site.routes()).contains("unreachable 172.20.0.0/22", "unreachable 2001:db8:1::/48");
            return !site.routes().contains("172.21.0.0/22");
        });
        site.announce("2001:db8:1::/48");
        site.reload();
        assertThat(site.routes()).startsWith("unreachable 2001:db8:1::/48").hasLineCount(1);
        site.stop();
        assertThat(site.routes()).isEmpty();
    }

    @Test
    void aSourceSpecificDefaultCarriesTheNeighborsOwnPackets() throws Exception {
        Site gateway = site();
        Site member = siteNextTo(gateway, "mesh0", "10.0.0.2/32", "2001:db8:7::2/128", "2001:db8:fff0::2/128");
        Site provider = siteNextTo(gateway, "eth0", "fe80::99/64", "2001:db8:ffff::1/128");
        provider.ip("route add 2001:db8:7::/48 via fe80::1 dev eth0");
        gateway.ip(
                "address add 10.0.0.1/32 dev mesh0",
                "address add fe80::1/64 dev eth0",
                "route add default from 2001:db8:7::/48 via fe80::99 dev eth0");
        gateway.config.redistribute = List.of(RedistributionRule.of(new PrefixRule(Site.prefix("::/0"), true)));
        gateway.start();
        member.start();
        await("the member is online", () -> member.reaches("2001:db8:ffff::1"));
        gateway.ip("route del default from 2001:db8:7::/48");
        awaitNoRoute(member, "default");
    }
}
