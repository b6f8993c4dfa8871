package org.starmesh.daemon.diagnosis;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.config.RouteProtocols;
import org.starmesh.daemon.diagnosis.Report.Severity;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.RouteMatch;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;

/** Finds redistributed routes that can send traffic back to where it came from. */
public final class RedistributionLoops {
    private RedistributionLoops() {}

    /**
     * Logs, once for each protocol, that a rule has picked up a routing daemon's route by the way. A rule that names the
     * protocol is warned of when it is read.
     */
    public static void watch(Exports exports, Log log) {
        Set<Integer> warned = new HashSet<>();
        exports.listen(change -> change.announced().keySet().forEach(prefix -> {
            for (RouteMatch match : exports.matches(prefix)) {
                int protocol = match.route().protocol();
                if (isByTheWay(match) && warned.add(protocol)) {
                    log.about(Topic.ROUTE)
                            .warn(RouteProtocols.loopRisk(prefix.toString(), protocol)
                                    .toString());
                }
            }
        }));
    }

    private static boolean isByTheWay(RouteMatch match) {
        return match.rule().protocol().isEmpty()
                && RouteProtocols.isRoutingDaemon(match.route().protocol());
    }

    static void examine(Surroundings here, Report report) {
        Set<Prefix> announced = new HashSet<>(here.node().announced());
        for (RouteMatch match : here.node().redistributed()) {
            KernelRoute route = match.route();
            int protocol = route.protocol();
            if (!announced.contains(match.prefix())) {
                continue;
            }
            if (isByTheWay(match)) {
                report.add(
                        Severity.NOTE,
                        Check.REDISTRIBUTION,
                        protocol,
                        match.prefix(),
                        prefixes -> RouteProtocols.loopRisk(prefixes, protocol));
            }
            Optional<NeighborStatus> link = match.nextHop().stream()
                    .flatMap(hop -> neighborBehind(hop, match.prefix(), here).stream())
                    .findFirst();
            // Another daemon's route leads to a neighbor that has one too, and prefers it.
            Severity severity = RouteProtocols.isRoutingDaemon(protocol) ? Severity.NOTE : Severity.PROBLEM;
            link.ifPresent(
                    back -> report.add(
                            severity,
                            Check.REDISTRIBUTION,
                            back.peer(),
                            match.prefix(),
                            prefixes -> new Finding(
                                    Check.REDISTRIBUTION,
                                    "this node announces " + prefixes + ", but its own route, '" + here.describe(route)
                                            + "', leads into the mesh, and "
                                            + here.node().describe(back)
                                            + " may send the traffic back",
                                    "name an interface outside the mesh in the [[redistribute]] rule, and let the router that has the network announce it")));
        }
    }

    /** A default route into a tunnel needs no gateway. A narrower one may just be the tunnel's own subnet. */
    private static Optional<NeighborStatus> neighborBehind(NextHop hop, Prefix prefix, Surroundings here) {
        NetDevice device = here.deviceOf(hop).orElse(null);
        if (hop.gateway().isPresent() || device == null || device.usesArp() || !Samples.isDefault(prefix)) {
            return here.linkOf(hop);
        }
        List<NeighborStatus> links = here.node().linksOn(device);
        return links.size() == 1 ? Optional.of(links.get(0)) : Optional.empty();
    }
}
