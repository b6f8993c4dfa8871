package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Action;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.run.Preflight;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.NamespaceLock;

class ResumingNodeTest extends OnSites {
    @Test
    void aRestartChangesNothingInAnyKernelButTheStaleRoute() throws Exception {
        Site relay = site();
        Site left = siteNextTo(relay, "mesh0", "10.0.0.1/32", "fd00::1/128");
        Site right = siteNextTo(relay, "mesh1", "10.0.0.3/32", "fd00::3/128");
        relay.ip("address add 10.0.0.2/32 dev mesh1");
        relay.announce("192.0.2.0/24");
        for (Site site : List.of(left, relay, right)) {
            site.start();
        }
        relay.ip("address add 10.0.1.2/32 dev mesh0");
        await("both pass", () -> left.reaches("10.0.0.3") && left.reaches("fd00::3"));
        awaitRoute(left, "10.0.0.3 via 10.0.1.2");
        awaitRoute(right, "10.0.1.2");
        Optional<RouterId> id = relay.snapshot().id();
        String routes = relay.routes();

        relay.suspend();
        relay.ip("route add 10.9.9.9 via 10.0.0.3 dev mesh1 onlink proto 143 metric 14300");
        left.changes.clear();
        right.changes.clear();
        try (RouteNetlink netlink = RouteNetlink.open();
                KernelEvents observer = KernelEvents.open(netlink)) {
            relay.start();
            awaitNoRoute(relay, "10.9.9.9");
            assertThat(observer.read())
                    .noneMatch(KernelEvent.SysctlChanged.class::isInstance)
                    .filteredOn(event -> event instanceof KernelEvent.RouteChanged change
                            && change.route().protocol() == 143)
                    .hasSize(1);
        }
        assertThat(relay.snapshot().id()).isEqualTo(id);
        assertThat(relay.routes()).isEqualTo(routes);
        assertThat(left.changes).noneMatch(Action.RemoveRoute.class::isInstance);
        assertThat(right.changes).noneMatch(Action.RemoveRoute.class::isInstance);
    }

    /** The node has no neighbor, and so no route, like one that routes on demand and carries no traffic. */
    @ParameterizedTest
    @EnumSource
    void theIdOutlastsARestartInEveryModeButNotAStop(Mode mode) throws Exception {
        Site site = site();
        site.config.set(DaemonSettings.MODE, mode);
        site.routeOn("mesh0", "mesh1");
        Host.addInterface("mesh1", "10.0.0.2/32");
        site.start();
        await("it has an id", () -> site.snapshot().id().isPresent());
        Host.addInterface("mesh0", "10.0.0.1/32");

        site.suspend();
        site.start();
        assertThat(site.snapshot().id()).contains(new RouterId(0x0a000002));

        site.stop();
        site.start();
        assertThat(site.snapshot().id()).contains(new RouterId(0x0a000001));
    }

    @Test
    void anIdFromALinkLocalAddressOutlastsNewAnnouncementsAndAddresses() throws Exception {
        Site near = site();
        Site far = siteNextTo(near, "mesh0", "fd00::2/128");
        near.announce("192.0.2.0/24");
        near.start();
        far.start();
        awaitRoute(near, "fd00::2");
        Optional<RouterId> id = near.snapshot().id();

        near.announce("198.51.100.0/24");
        near.reload();
        near.suspend();
        near.start();
        assertThat(near.snapshot().id()).isEqualTo(id);

        near.announce("192.0.2.0/24");
        near.suspend();
        near.ip("address add 10.0.0.1/32 dev mesh0", "address add fd00::1/128 dev mesh0");
        near.start();
        assertThat(near.snapshot().id()).isEqualTo(id);
    }

    @Test
    void aSecondDaemonOnAnotherPortCannotTakeTheRoutes() throws Exception {
        NamespaceLock first = Preflight.claimRoutes(Config.KernelSettings.DEFAULT);
        try (first) {
            Preflight.claimRoutes(new Config.KernelSettings(7, 1, 143)).close();
            assertThatThrownBy(() -> Preflight.claimRoutes(Config.KernelSettings.DEFAULT))
                    .hasMessageContaining("protocol 143 in table 254");
        }
    }
}
