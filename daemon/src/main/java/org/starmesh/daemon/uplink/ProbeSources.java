package org.starmesh.daemon.uplink;

import java.net.InetAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;

/** Chooses the addresses from which an uplink is probed. */
final class ProbeSources {
    static final int MAX_SOURCES = 4;

    private ProbeSources() {}

    /**
     * The likeliest come first. There may be several, since only an answer shows which of them the provider routes: its
     * delegated prefix is often on another interface, beside those of other providers.
     */
    static List<InetAddress> of(List<InterfaceAddress> own, int interfaceIndex, KernelRoute route) {
        Prefix prefix = Addresses.prefixOf(route);
        Prefix within = prefix.source();
        boolean ipv4 = prefix.address().isIpv4();
        Predicate<InterfaceAddress> isPreferred =
                each -> route.preferredSource().equals(Optional.of(each.address()));
        Predicate<InterfaceAddress> isOnUplink = each -> each.interfaceIndex() == interfaceIndex;
        List<InterfaceAddress> usable = own.stream()
                .filter(each -> Addresses.of(each.address()).isIpv4() == ipv4 && each.isUsable())
                .filter(each -> !each.address().isLoopbackAddress() && !Addresses.isIpv6LinkLocal(each.address()))
                .filter(each -> within == null || within.contains(Addresses.of(each.address())))
                .toList();
        // Some mobile networks end the session when they see an IPv4 source that they did not assign.
        boolean assignedOnly = ipv4 && usable.stream().anyMatch(isOnUplink);
        return usable.stream()
                .filter(each -> !assignedOnly || isOnUplink.test(each) || isPreferred.test(each))
                .sorted(Comparator.comparing((InterfaceAddress each) -> !isPreferred.test(each))
                        .thenComparing(ProbeSources::isLocal)
                        .thenComparing(each -> !isOnUplink.test(each)))
                .map(InterfaceAddress::address)
                .distinct()
                .limit(MAX_SOURCES)
                .toList();
    }

    /** Whether the address is link-local or unique-local, which few providers route. */
    private static boolean isLocal(InterfaceAddress each) {
        byte[] bytes = each.address().getAddress();
        return each.address().isLinkLocalAddress() || (bytes.length == 16 && (bytes[0] & 0xfe) == 0xfc);
    }
}
