package org.starmesh.lab.modes;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.modes.Mode;

/**
 * Each mode carries real traffic. A mode's checks run in order on one mesh, because starting daemons takes most of the
 * time.
 */
@ParameterizedClass
@ValueSource(strings = {"dst", "nsr", "best", "lvri", "stara"})
class ModesIT {
    private final ModeMesh rig;
    private final List<DynamicTest> checks = new ArrayList<>();

    ModesIT(String mode) {
        rig = new ModeMesh(Mode.named(mode).orElseThrow());
    }

    @AfterEach
    void removeTheMesh() {
        rig.close();
    }

    @TestFactory
    List<DynamicTest> onOneMesh() {
        rig.start();
        TrafficChecks traffic = new TrafficChecks(rig);
        OnDemandChecks onDemand = new OnDemandChecks(rig);
        SourceRoutingChecks sourceRouting = new SourceRoutingChecks(rig);

        check("the first ping is answered", traffic::firstPings);
        check("large pings pass", traffic::largePings);
        // LVRI's routes end with their region instead, as RegionIT shows.
        if (rig.mode.isOnDemand() && rig.mode != Mode.LVRI) {
            check("only unused routes expire", onDemand::expiry);
        }
        check("an announced network and a gateway are reached", traffic::networksBehindANode);
        check("an unreachable address gives an error", traffic::unreachable);
        check("the commands work", traffic::commands);
        if (rig.mode.isOnDemand()) {

            check("the device and its routes come back", onDemand::healing);
            check("a reload changes the mesh prefixes", onDemand::reloadedPrefixes);
            check("a missing device is explained", onDemand::missingDevice);
        }
        if (rig.mode.encapsulates()) {
            check("forged data goes nowhere", sourceRouting::forgeries);
        } else {
            check("a relay restarts with no packet lost", traffic::relayRestart);
        }
        check("another mode is ignored", traffic::otherMode);
        check(
                "a flow outlasts a cut",
                rig.mode.encapsulates()
                        ? () -> sourceRouting.repairedInSilence(traffic::flowAcrossACut)
                        : traffic::flowAcrossACut);
        check("TCP outlasts a cut", traffic::tcpAcrossACut);
        if (rig.mode.isOnDemand()) {
            check("a scan is bounded", onDemand::scan);
        }
        check("a daemon that stops leaves nothing", traffic::stop);
        return checks;
    }

    private void check(String name, Runnable check) {
        String title = rig.mode.label() + ": " + name;
        checks.add(DynamicTest.dynamicTest(title, () -> {
            try {
                check.run();
            } catch (AssertionError | RuntimeException failure) {
                rig.net.printState(title);
                throw new AssertionError(title + ": " + failure.getMessage(), failure);
            }
        }));
    }
}
