package org.starmesh.kernel.route;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;
import org.starmesh.kernel.netlink.NetlinkSocket;

class RouteDumpsTest extends InNamespace {
    /** Without strict checking, this kernel ignores the filters, as one before 4.20 does. */
    @Test
    void aKernelThatDoesNotFilterGivesTheSameRoutes() throws Exception {
        here.ip("route add 10.1.0.0/16 dev a0 table 7 proto 9", "route add blackhole fd00::/16 table 7");
        RouteScope table = RouteScope.table(7);
        try (NetlinkSocket lax = NetlinkSocket.open(NetlinkSocket.ROUTE)) {
            for (RouteScope scope : List.of(table, table.protocol(9), table.through(a0.index()))) {
                assertThat(RouteDumps.routes(lax, scope, _route -> true))
                        .isNotEmpty()
                        .isEqualTo(netlink.routes(scope, _route -> true));
            }
        }
    }
}
