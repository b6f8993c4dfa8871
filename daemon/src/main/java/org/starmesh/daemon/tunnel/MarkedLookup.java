package org.starmesh.daemon.tunnel;

import org.starmesh.core.Address;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Faults;
import org.starmesh.kernel.route.RouteOracle;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;

/** Finds the endpoints that the operator's policy rules already keep away from our table, by their tunnel's fwmark. */
final class MarkedLookup {
    private final int ownTable;
    private final Faults faults;

    MarkedLookup(int ownTable, Faults faults) {
        this.ownTable = ownTable;
        this.faults = faults;
    }

    /** The answer means something only while our table has a route that covers the endpoint. */
    boolean bypassesOurTable(Address endpoint, TunnelState tunnel) {
        try (RouteOracle oracle = RouteOracle.open()) {
            return oracle.routeForMarked(Addresses.inet(endpoint), tunnel.mark())
                    .filter(route -> route.table() != ownTable)
                    .isPresent();
        } catch (KernelException failure) {
            faults.netlinkFailed(Failure.reason(failure));
            return false;
        }
    }
}
