package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.config.InterfaceRule;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.config.NeighborRules;
import org.starmesh.daemon.status.Finding;

class LinkFindingsTest extends OnSites {
    private static List<Finding> problems(Site site, Finding.Check check) {
        return site.findings().parts().problems().stream()
                .filter(each -> each.check() == check)
                .toList();
    }

    @Test
    void theCommandForALinkWithoutIpv6MendsIt() throws Exception {
        Site near = site();
        near.sh("echo 1 >/proc/sys/net/ipv6/conf/default/addr_gen_mode");
        Site far = siteNextTo(near, "mesh0", "10.0.0.2/32", "fd00::2/128");
        near.ip("address add 10.0.0.1/32 dev mesh0", "address add fd00::1/128 dev mesh0");
        near.start();
        far.start();
        await(
                "both ends say why",
                () -> !problems(near, Finding.Check.IPV6).isEmpty()
                        && !problems(far, Finding.Check.IPV6).isEmpty());

        String command = "ip address add fe80::a00:1/64 dev mesh0";
        assertThat(problems(near, Finding.Check.IPV6).get(0).remedy()).endsWith(command);
        assertThat(problems(far, Finding.Check.IPV6).get(0).remedy())
                .contains("there")
                .endsWith(command);
        near.sh(command);
        awaitRoute(near, "fd00::2 via fe80::");
        assertThat(problems(near, Finding.Check.IPV6)).isEmpty();
    }

    @Test
    void aListedPeerIsFoundThoughEveryBroadcastFailsAndABlockEndsTheLink() throws Exception {
        Site hub = site();
        Site spoke = siteNextTo(hub, "mesh0", "10.0.0.2/32");
        hub.ip("address add 10.0.0.1/32 dev mesh0");
        for (Site site : List.of(hub, spoke)) {
            site.sh("nft 'add table t; add chain t c { type filter hook output priority 0; };"
                    + " add rule t c ip daddr 255.255.255.255 drop'");
        }
        spoke.config.interfaceRules = List.of(new InterfaceRule(
                new NamePattern("mesh0"),
                Optional.empty(),
                LinkTuning.DEFAULT,
                List.of(),
                List.of(Address.ipv4(0x0a000001))));
        hub.start();
        spoke.start();
        awaitRoute(hub, "10.0.0.2");
        hub.announce("192.0.2.0/24");
        hub.reload();
        awaitRoute(spoke, "192.0.2.0/24");
        assertThat(spoke.snapshot().faults().sendErrors()).isEqualTo(1);

        hub.config.neighbors = new NeighborRules(Set.of(new RouterId(0x0a000002)), Map.of());
        hub.reload();
        awaitNoRoute(spoke, "192.0.2.0/24");
        assertThat(hub.snapshot().neighbors())
                .extracting(NeighborStatus::state)
                .containsExactly(NeighborStatus.State.BLOCKED);
    }
}
