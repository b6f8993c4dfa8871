package org.starmesh.daemon.diagnosis;

import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.route.RouteOracle;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.wifi.RadioUse;
import org.starmesh.text.Failure;

/** Runs the checks. It may take a second or more, so it must not run on the routing loop. */
public final class Inspection {
    private interface Check {
        void run() throws KernelException;
    }

    private final Report report = new Report();

    private Inspection() {}

    public static KernelStatus.PartFindings of(Config config, NodeView node) {
        Inspection inspection = new Inspection();
        inspection.attempt(Finding.Check.HIDDEN_ROUTE, () -> inspection.examineKernel(config, node, true));
        ModeLimits.examine(config, node, inspection.report);
        MissingRoutes.examine(node, inspection.report);
        AllowedIpsCheck.run(config, node, inspection.report);
        inspection.attempt(Finding.Check.MTU, () -> MtuCheck.run(node, inspection.report));
        return inspection.report.findings();
    }

    /** Without a router's routes and neighbors, only the radios and the firewall can be judged. */
    public static KernelStatus.PartFindings withoutDaemon(Config config, NodeView node) {
        Inspection inspection = new Inspection();
        inspection.attempt(Finding.Check.FIREWALL, () -> inspection.examineKernel(config, node, false));
        return inspection.report.findings();
    }

    private void examineKernel(Config config, NodeView node, boolean daemonRuns) throws KernelException {
        try (RouteNetlink netlink = RouteNetlink.open();
                RouteOracle oracle = RouteOracle.open()) {
            Surroundings here = Surroundings.read(config, node, netlink, oracle);
            for (NetDevice device : here.devices().values()) {
                if (config.routesOn(device.name())) {
                    attempt(Finding.Check.NO_CELL, () -> RadioCheck.examine(device, RadioUse::of, report));
                }
            }
            FlowEnds ends = new FlowEnds(here);
            attempt(Finding.Check.FIREWALL, () -> FirewallCheck.run(here, ends, report));
            if (daemonRuns) {
                RedistributionLoops.examine(here, report);
                HiddenRouteSearch.run(here, ends, report);
                DeadEnds.examine(here, report);
                AddressClashes.examine(here, report);
            }
        }
    }

    /** A check that lacks a privilege is left out. The daemon has logged that, and a user without one expects it. */
    private void attempt(Finding.Check kind, Check check) {
        try {
            check.run();
        } catch (KernelException failure) {
            if (failure.errno() != Errno.EPERM) {
                report.add(
                        Report.Severity.NOTE,
                        new Finding(kind, "a check was left out: " + Failure.reason(failure), "run doctor again"));
            }
        }
    }
}
