package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.text.input.Values;

class DebugLogTest extends OnSites {
    @Test
    void debugLinesTellWhyALinkWasSuspectedAndWhyARouteChanged() throws Exception {
        Site near = site();
        Site far = siteNextTo(near, "mesh0", "10.0.0.2/32");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        near.log.setLevels(Values.logLevels("warning,link=debug,route=debug"));
        near.start();
        far.start();
        await("they pass traffic", () -> near.reaches("10.0.0.2"));

        far.sh("tc qdisc add dev mesh0 root pfifo limit 0");
        far.suspend();
        await("the route goes", () -> !near.reaches("10.0.0.2") && near.routes().isEmpty());

        assertThat(String.join("\n", near.lines))
                .doesNotContain("joined", "routing as")
                .containsSubsequence(
                        "debug: route: 10.0.0.2/32 goes via 10.0.0.2 on mesh0: a path to it was learned (learned)",
                        "debug: link: neighbor 10.0.0.2 (10.0.0.2 on mesh0) is suspected: ",
                        "neighbor 10.0.0.2 (10.0.0.2 on mesh0) is down: ",
                        "debug: route: 10.0.0.2/32 is removed, and went via 10.0.0.2 on mesh0: ");
        assertThat(far.lines).noneMatch(line -> line.startsWith("debug: "));
    }
}
