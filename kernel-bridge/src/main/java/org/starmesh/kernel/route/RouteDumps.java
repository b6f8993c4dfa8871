package org.starmesh.kernel.route;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** Lists routes, and the tables that the policy rules look up. */
final class RouteDumps {
    static final int RTM_NEWRULE = 32;
    static final int RTM_DELRULE = 33;

    private static final int RTM_GETRULE = 34;
    private static final int RULE_HEADER_BYTES = 12;
    private static final int FR_ACT_TO_TBL = 1;
    private static final int FRA_TABLE = 15;
    private static final int RTA_OIF = 4;
    private static final int RTA_TABLE = 15;

    private RouteDumps() {}

    /** An older kernel ignores the filter in the request, so each route is checked here too. */
    static List<KernelRoute> routes(NetlinkSocket socket, RouteScope scope, Predicate<KernelRoute> wanted)
            throws KernelException {
        if (scope.family() == 0) {
            List<KernelRoute> both = new ArrayList<>(routes(socket, scope.family(IpAddresses.AF_INET), wanted));
            both.addAll(routes(socket, scope.family(IpAddresses.AF_INET6), wanted));
            return both;
        }
        NetlinkRequest request = new NetlinkRequest(RouteCodec.RTM_GETROUTE, NetlinkRequest.DUMP)
                .int8(scope.family())
                .bytes(new byte[4])
                .int8(scope.protocol())
                .bytes(new byte[6]);
        if (scope.table() != 0) {
            request.attribute(RTA_TABLE, scope.table());
        }
        if (scope.interfaceIndex() != 0) {
            request.attribute(RTA_OIF, scope.interfaceIndex());
        }
        try {
            return socket.dump(
                    "list the routes",
                    request,
                    message ->
                            RouteCodec.decode(message).filter(scope::contains).filter(wanted));
        } catch (KernelException failure) {
            boolean hasNoSuchTableOrInterface = failure.errno() == Errno.ENOENT || failure.errno() == Errno.ENODEV;
            if (hasNoSuchTableOrInterface) {
                return List.of();
            }
            throw failure;
        }
    }

    static Set<Integer> tablesInUse(NetlinkSocket socket) throws KernelException {
        NetlinkRequest request =
                new NetlinkRequest(RTM_GETRULE, NetlinkRequest.DUMP).bytes(new byte[RULE_HEADER_BYTES]);
        Set<Integer> tables = new HashSet<>(Set.of(KernelRoute.MAIN_TABLE));
        try {
            tables.addAll(socket.dump("list the policy rules", request, RouteDumps::tableOf));
        } catch (KernelException failure) {
            // A kernel that was built without policy routing has only the main table.
            if (failure.errno() != Errno.EOPNOTSUPP) {
                throw failure;
            }
        }
        return tables;
    }

    static Optional<Integer> tableOf(NetlinkMessage rule) throws KernelException {
        Attributes attributes = new Attributes(rule.body(), RULE_HEADER_BYTES);
        return IpAddresses.isIp(rule.unsignedByte(0)) && rule.unsignedByte(7) == FR_ACT_TO_TBL
                ? Optional.of(attributes.int32(FRA_TABLE).orElse(rule.unsignedByte(4)))
                : Optional.empty();
    }
}
