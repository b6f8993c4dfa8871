package org.starmesh.kernel.route;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** Lists routes, and policy rules. */
final class RouteDumps {
    static final int RTM_NEWRULE = 32;
    static final int RTM_DELRULE = 33;

    private static final int RTM_GETRULE = 34;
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

    static List<PolicyRule> rules(NetlinkSocket socket) throws KernelException {
        NetlinkRequest request =
                new NetlinkRequest(RTM_GETRULE, NetlinkRequest.DUMP).bytes(new byte[RouteCodec.HEADER_BYTES]);
        try {
            return socket.dump("list the policy rules", request, PolicyRule::decode);
        } catch (KernelException failure) {
            boolean lacksPolicyRouting = failure.errno() == Errno.EOPNOTSUPP;
            if (lacksPolicyRouting) {
                return List.of();
            }
            throw failure;
        }
    }

    static Set<Integer> tablesInUse(NetlinkSocket socket) throws KernelException {
        Set<Integer> tables = new HashSet<>(Set.of(KernelRoute.MAIN_TABLE));
        rules(socket).stream().filter(rule -> rule.looksUp(rule.table())).forEach(rule -> tables.add(rule.table()));
        return tables;
    }
}
