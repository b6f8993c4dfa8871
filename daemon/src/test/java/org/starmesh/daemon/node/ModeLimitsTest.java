package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RedistributionRule;

class ModeLimitsTest extends OnSites {
    @ParameterizedTest
    @CsvSource({"STAR, false, false", "DST, true, false", "NSR, true, true"})
    void doctorSaysWhatTheModeCannotDo(Mode mode, boolean barsRoaming, boolean relaysAll) throws Exception {
        Site node = site();
        siteNextTo(node, "mesh0", "10.0.0.2/32");
        node.ip("address add 10.0.0.1/32 dev mesh0");
        DiagnosedSites.addCable(node, "lan0", "172.20.2.1/24");
        node.ip("route add 172.20.1.50 dev lan0");
        node.config.redistribute = List.of(RedistributionRule.of(new PrefixRule(Site.prefix("172.20.0.0/16"), false)));
        node.config.set(DaemonSettings.MODE, mode);
        node.config.set(DaemonSettings.DENY, List.of(new PrefixRule(Site.prefix("192.168.0.0/16"), false)));
        node.start();
        await("the client is announced", () -> node.snapshot().announced().contains(Site.prefix("172.20.1.50/32")));

        String notes = DiagnosedSites.inspect(node).notes().toString();

        assertThat(notes.contains("around 172.20.1.50/32 does not")).as(notes).isEqualTo(barsRoaming);
        assertThat(notes.contains("[filter] does not apply")).as(notes).isEqualTo(relaysAll);
    }
}
