package org.starmesh.daemon.diagnosis;

import org.starmesh.core.RouteReason;
import org.starmesh.daemon.diagnosis.Report.Severity;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;

/** Says why prefixes that others announce have no route here. */
final class MissingRoutes {
    private MissingRoutes() {}

    /** A node without IPv6 addresses or networks does not miss IPv6 routes. What its own filter denies is told elsewhere. */
    static void examine(NodeView node, Report report) {
        boolean usesIpv6 =
                node.announced().stream().anyMatch(prefix -> !prefix.address().isIpv4());
        // A link of this node that lacks IPv6 has a finding of its own.
        boolean lacksIpv6 =
                node.links().stream().anyMatch(link -> link.ipv6NextHop().isEmpty());
        node.refused().forEach((prefix, reason) -> {
            Severity severity = usesIpv6 || prefix.address().isIpv4() ? Severity.PROBLEM : Severity.NOTE;
            if (reason == RouteReason.NO_IPV6) {
                report.add(
                        lacksIpv6 ? Severity.NOTE : severity,
                        Check.NO_ROUTE,
                        reason,
                        prefix,
                        prefixes -> new Finding(
                                Check.NO_ROUTE,
                                "there is no route to " + prefixes + ": every path has a link that has no IPv6",
                                "at both ends of such a link, the interface needs an IPv6 link-local address, disable_ipv6=0 and an MTU of at least 1280"));
            } else if (reason == RouteReason.DECLINED) {
                report.add(
                        severity,
                        Check.NO_ROUTE,
                        reason,
                        prefix,
                        prefixes -> new Finding(
                                Check.NO_ROUTE,
                                "there is no route to " + prefixes
                                        + ": on every path a relay denies it or cannot carry it",
                                "run doctor on the relays that 'starmesh topology' shows; if they are right, deny it under [filter] here too"));
            }
        });
    }
}
