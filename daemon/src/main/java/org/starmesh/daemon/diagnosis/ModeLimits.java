package org.starmesh.daemon.diagnosis;

import org.starmesh.core.Prefix;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.PrefixFilter;
import org.starmesh.daemon.diagnosis.Report.Severity;
import org.starmesh.daemon.netstate.RouteMatch;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;

/** Notes what the node is set up for and its mode cannot do. The settings have other uses, so they are not refused. */
final class ModeLimits {
    private ModeLimits() {}

    static void examine(Config config, NodeView node, Report report) {
        String mode = "in mode " + config.mode().label();
        if (config.mode().encapsulates() && !config.filter().equals(PrefixFilter.NONE)) {
            report.add(
                    Severity.NOTE,
                    new Finding(
                            Check.CONFIG,
                            mode
                                    + ", [filter] does not apply to what this node relays, since each packet's source chooses its path",
                            "to keep a prefix off this relay, deny it at the sources, or use mode star"));
        }
        if (config.mode().isOnDemand()) {
            node.redistributed().stream()
                    .map(RouteMatch::prefix)
                    .filter(prefix -> prefix.equals(Prefix.host(prefix.address())))
                    .forEach(host -> report.add(
                            Severity.NOTE,
                            Check.REDISTRIBUTION,
                            ModeLimits.class,
                            host,
                            hosts -> new Finding(
                                    Check.REDISTRIBUTION,
                                    mode
                                            + ", clients cannot roam reliably: a node that has a route to a network around "
                                            + hosts + " does not search for it",
                                    "if another router announces such a network, use mode star")));
        }
    }
}
