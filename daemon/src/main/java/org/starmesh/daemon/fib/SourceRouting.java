package org.starmesh.daemon.fib;

import java.net.InetAddress;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteChange;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** Whether the kernel can route by source address, and what the node misses if it cannot. */
public final class SourceRouting {
    private static final int NO_SUCH_INTERFACE = Integer.MAX_VALUE;

    private SourceRouting() {}

    /**
     * Asks for a source-specific route through an interface that does not exist, which changes nothing. A kernel without
     * CONFIG_IPV6_SUBTREES objects to the source before it looks for the interface.
     */
    public static boolean isSupported(RouteNetlink netlink, Config.KernelSettings marks) throws KernelException {
        InetAddress unspecified = IpAddresses.of(new byte[16]);
        KernelRoute probe = new KernelRoute(
                unspecified,
                0,
                Optional.of(new KernelRoute.Source(unspecified, 128)),
                KernelRoute.UNICAST,
                KernelRoute.MAIN_TABLE,
                marks.protocol(),
                marks.metric(),
                Optional.empty(),
                List.of(NextHop.direct(NO_SUCH_INTERFACE)));
        return netlink.apply(List.of(new RouteChange.Add(probe))).get(0).errno() == Errno.ENODEV;
    }

    /** What a node whose kernel lacks the support must be told, given the prefixes that it has no route to. */
    public static List<Finding> lack(Collection<Prefix> withoutRoute, Predicate<Prefix> filter) {
        return withoutRoute.stream()
                .filter(Prefix::isSourceSpecific)
                .filter(filter)
                .limit(1)
                .map(prefix -> new Finding(
                        Finding.Check.NO_ROUTE,
                        "this kernel cannot route by source address, so this node neither uses nor relays " + prefix,
                        "use a kernel with IPv6 and CONFIG_IPV6_SUBTREES, or deny the prefix under [filter]"))
                .toList();
    }
}
