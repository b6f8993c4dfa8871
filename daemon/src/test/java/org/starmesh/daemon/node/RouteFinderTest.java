package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.report.RouteReport;
import org.starmesh.text.Failure;

class RouteFinderTest extends OnSites {
    private Site near;

    private RouteReport ask(String target) throws Failure {
        return new RouteReport(near.node.lookUp(target), near.snapshot());
    }

    private Site pair(Mode mode) throws Exception {
        near = site();
        Site far = siteNextTo(near, "mesh0", "10.0.0.2/32");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        near.config.set(DaemonSettings.NAME, Optional.of("Old Mill")).set(DaemonSettings.MODE, mode);
        far.config.set(DaemonSettings.MODE, mode);
        return far;
    }

    @Test
    void theLongestMatchThatTakesThePacketsIsExplained() throws Exception {
        Site far = pair(Mode.STAR);
        far.config.set(DaemonSettings.ROUTER_ID, Optional.of(Examples.id(99)));
        far.announce("172.16.0.0/12", "172.16.1.0/24", "192.0.2.0/24");
        near.config.set(
                DaemonSettings.DENY,
                List.of(
                        new PrefixRule(Site.prefix("172.16.1.0/24"), false),
                        new PrefixRule(Site.prefix("192.0.2.0/24"), false)));
        near.start();
        far.start();
        await("the routes are there", () -> near.routes().contains("172.16.0.0/12"));

        assertThat(ask("172.16.1.7").text())
                .startsWith("172.16.1.7 matches 172.16.0.0/12\n")
                .containsSubsequence("172.16.1.0/24: this node's filter", "172.16.0.0/12: routed", "10.0.0.2 on mesh0");
        assertThat(ask("172.16.0.0/16").json()).contains("\"outcome\":\"routed\",\"prefix\":\"172.16.0.0/12\"");
        assertThat(ask("192.0.2.1").text()).startsWith("192.0.2.1 has no route: this node's filter");
        assertThat(ask("10.0.0.99").text()).startsWith("10.0.0.2 of 10.0.0.99");
        assertThat(ask("old mill").json()).contains("\"name\":\"Old Mill\",\"outcome\":\"local\"");
        assertThat(ask("fd00::1").text()).isEqualTo("fd00::1 has no route: no reachable router announces it\n");
        assertThat(ask("127.0.0.1").json()).contains("unroutable");
        assertThatThrownBy(() -> ask("10.0.0.300")).hasMessageContaining("is not an address");
        assertThatThrownBy(() -> ask("10.0.0.2/24")).hasMessageContaining("has host bits set");
        assertThatThrownBy(() -> ask("old mil")).hasMessageContaining("did you mean 'Old Mill'?");
    }

    @Test
    void anOnDemandModeSaysThatItHasNotSearched() throws Exception {
        Site far = pair(Mode.DST);
        near.start();
        far.start();
        await("they are neighbors", () -> near.snapshot().neighborsUp() == 1);

        assertThat(ask("10.0.7.7").text()).contains("searches only when a packet needs a route");
        assertThat(ask("192.0.2.1").text()).contains("outside every mesh prefix");
    }
}
