package org.starmesh.daemon.diagnosis;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.netstate.RouteMatch;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.RouteScope;
import org.starmesh.kernel.sys.KernelException;

/** Finds announced prefixes to which this node has no way. They draw traffic all the same. */
final class DeadEnds {
    private static final int MAX_EXAMINED = 256;

    /** Each foreign route is compared with each suspect. */
    private static final int MAX_SUSPECTS = 16;

    private DeadEnds() {}

    static void examine(Surroundings here, Report report) throws KernelException {
        findPrefixesWithoutRoute(here, report);
        findSilentUplinks(here, report);
    }

    /** An uplink with a check has a finding of its own, and is not offered while it is dead. */
    private static void findSilentUplinks(Surroundings here, Report report) throws KernelException {
        Set<KernelRoute> uplinks = new LinkedHashSet<>();
        for (RouteMatch match : here.node().redistributed()) {
            if (Samples.isDefault(match.prefix())
                    && match.rule().check().isEmpty()
                    && here.routeTo(match.prefix()).filter(here::isOurs).isEmpty()) {
                uplinks.add(match.route());
            }
        }
        for (Prefix prefix : here.config().announced().keySet()) {
            if (Samples.isDefault(prefix)) {
                here.routeTo(prefix).filter(route -> !here.isOurs(route)).ifPresent(uplinks::add);
            }
        }
        for (KernelRoute uplink : uplinks) {
            if (here.nextHopIsSilent(uplink)) {
                report.add(
                        Report.Severity.PROBLEM,
                        new Finding(
                                Finding.Check.UPLINK,
                                "this node offers the uplink '" + here.describe(uplink)
                                        + "', whose next hop does not answer",
                                "mend the uplink; a [[redistribute]] rule with check = [ADDRESS] offers it only while it works"));
            }
        }
    }

    private static void findPrefixesWithoutRoute(Surroundings here, Report report) throws KernelException {
        List<Address> own = here.netlink().addresses().stream()
                .filter(each -> Optional.ofNullable(here.devices().get(each.interfaceIndex()))
                        .filter(NetDevice::isUp)
                        .isPresent())
                .map(each -> Addresses.of(each.address()))
                .toList();
        List<Prefix> suspects = new ArrayList<>();
        for (Prefix prefix :
                here.config().announced().keySet().stream().limit(MAX_EXAMINED).toList()) {
            boolean liesHere = !Samples.isDefault(prefix) && own.stream().anyMatch(prefix::contains);
            if (!liesHere
                    && suspects.size() < MAX_SUSPECTS
                    && here.routeTo(prefix).filter(route -> !here.isOurs(route)).isEmpty()) {
                suspects.add(prefix);
            }
        }
        if (!suspects.isEmpty()) {
            here.netlink().forEachRoute(RouteScope.ALL, route -> {
                if (!here.isOurs(route) && route.table() != KernelRoute.LOCAL_TABLE) {
                    Prefix routed = Addresses.prefixOf(route).destination();
                    suspects.removeIf(prefix -> leadsTo(prefix.destination(), routed));
                }
            });
        }
        for (Prefix prefix : suspects) {
            report.add(
                    Report.Severity.NOTE,
                    Finding.Check.NO_ROUTE,
                    DeadEnds.class,
                    prefix,
                    prefixes -> new Finding(
                            Finding.Check.NO_ROUTE,
                            "this node announces " + prefixes + ", but has no network or route that leads there",
                            "correct the prefix, or bring its interface up; [[redistribute]] announces a route only while it exists"));
        }
    }

    private static boolean leadsTo(Prefix announced, Prefix routed) {
        return Addresses.covers(routed, announced)
                || (Addresses.covers(announced, routed) && Samples.isDefault(routed) == Samples.isDefault(announced));
    }
}
