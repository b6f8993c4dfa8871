package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Action;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RedistributionRule;

class SourceAddressTest extends OnSites {
    @Test
    void theMeshAddressTakesOverWhenItComesAndAReloadOrRestartResetsNoLink() throws Exception {
        Site near = site();
        Site far = siteNextTo(near, "mesh0", "10.0.0.2/32");
        near.ip("address add 169.254.7.7/16 dev mesh0 scope global", "address add 192.168.1.20/24 dev mesh0");
        for (Site site : List.of(near, far)) {
            site.config.set(DaemonSettings.ALLOW, List.of(new PrefixRule(Site.prefix("10.0.0.0/8"), false)));
            site.start();
        }
        awaitRoute(near, "10.0.0.2");

        near.ip("address add 10.0.0.9/32 dev mesh0");
        await("it is answered", () -> near.reaches("10.0.0.2"));
        assertThat(near.snapshot().id()).contains(new RouterId(0x0a000009));

        near.ip("address add 10.0.0.1/32 dev mesh0");
        awaitRoute(far, "10.0.0.1 via 10.0.0.9");
        far.changes.clear();
        near.suspend();
        near.ip("route add 10.9.9.9 dev mesh0 proto 143 metric 14300");
        near.start();
        awaitNoRoute(near, "10.9.9.9");
        assertThat(near.routes()).contains("src 10.0.0.9");

        near.config.set(
                DaemonSettings.SOURCE_ADDRESS,
                List.of(Site.prefix("10.0.0.1/32").address()));
        near.reload();
        awaitRoute(near, "src 10.0.0.1");
        assertThat(near.snapshot().id()).contains(new RouterId(0x0a000009));
        assertThat(near.findings().toString()).contains("does not yet speak from source_address 10.0.0.1");
        assertThat(far.changes).noneMatch(Action.RemoveRoute.class::isInstance);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "DST"})
    void aLinkLocalFallbackIsNotOfferedAndGivesWayToTheMesh(Mode mode) throws Exception {
        Site near = site();
        Site gateway = siteNextTo(near, "mesh0", "10.0.0.2/32");
        near.connect(gateway, "eth0");
        near.ip(
                "address add 10.0.0.1/32 dev mesh0",
                "address add 169.254.7.7/16 dev eth0 scope link",
                "route add default dev eth0 metric 1002");
        near.config.redistribute = List.of(RedistributionRule.of(new PrefixRule(Site.prefix("0.0.0.0/0"), false)));
        gateway.ip("address add 203.0.113.9/32 dev lo");
        gateway.announce("0.0.0.0/0");
        for (Site site : List.of(near, gateway)) {
            site.config.set(DaemonSettings.MODE, mode);
            if (mode.isOnDemand()) {
                site.config.set(DaemonSettings.MESH_PREFIXES, List.of(Site.prefix("0.0.0.0/0")));
            }
            site.start();
        }
        awaitRoute(near, "128.0.0.0/1");
        await("the mesh carries", () -> near.reaches("203.0.113.9"));
        assertThat(near.ip("route get 203.0.113.9")).contains("src 10.0.0.1");
        assertThat(near.snapshot().announced()).containsExactly(Site.prefix("10.0.0.1/32"));

        near.ip("route add default via 169.254.0.1 dev eth0", "route add 169.254.9.0/24 via 169.254.0.1");
        await("a router makes it an uplink", () -> near.snapshot().announced().contains(Site.prefix("0.0.0.0/0")));
        awaitNoRoute(near, "128.0.0.0/1");
        assertThat(near.snapshot().announced()).hasSize(2);
    }

    @Test
    void ofAPeerAddressOnlyOurEndIsOurs() throws Exception {
        Site near = site();
        near.config.set(DaemonSettings.MODE, Mode.DST);
        siteNextTo(near, "mesh0");
        near.ip("address add 10.7.0.1 peer 192.168.5.0/24 dev mesh0");
        near.start();
        awaitRoute(near, "10.7.0.0/16 dev starmesh0");
        assertThat(near.snapshot().id()).contains(new RouterId(0x0a070001));
        assertThat(near.routes()).doesNotContain("10.7.0.0/25", "192.168");
    }
}
