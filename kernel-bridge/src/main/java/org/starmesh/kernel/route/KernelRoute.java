package org.starmesh.kernel.route;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;

/**
 * A route in the kernel's tables. An installed route reads back equal, except that IPv6 turns metric 0 into 1024.
 *
 * @param source the IPv6 range that packets must come from, if the route is source-specific
 * @param type an RTN_ number, such as {@link #UNICAST}
 * @param table read as unsigned
 * @param protocol the number that marks who made the route
 * @param metric read as unsigned; the lowest wins
 */
public record KernelRoute(
        InetAddress destination,
        int prefixLength,
        Optional<Source> source,
        int type,
        int table,
        int protocol,
        int metric,
        Optional<InetAddress> preferredSource,
        List<NextHop> nextHops) {
    public static final int MAIN_TABLE = 254;
    public static final int LOCAL_TABLE = 255;

    /** The protocol of the routes that the kernel makes for the subnets of its addresses. */
    public static final int BY_KERNEL = 2;

    public static final int UNICAST = 1;
    public static final int LOCAL = 2;
    public static final int BLACKHOLE = 6;
    public static final int UNREACHABLE = 7;
    public static final int PROHIBIT = 8;

    /** Ends the lookup in its table, so that the next policy rule decides. */
    public static final int THROW = 9;

    /** A range of IPv6 source addresses. A route for any source has none. */
    public record Source(InetAddress address, int prefixLength) {
        public Source {
            if (!(address instanceof Inet6Address) || prefixLength < 1 || prefixLength > 128) {
                throw new IllegalArgumentException(
                        address.getHostAddress() + "/" + prefixLength + " is not a range of IPv6 sources");
            }
        }
    }

    public KernelRoute {
        int family = IpAddresses.family(destination);
        if (prefixLength < 0 || prefixLength > 8 * IpAddresses.size(family)) {
            throw new IllegalArgumentException(
                    destination.getHostAddress() + " has no prefix of length " + prefixLength);
        }
        if (protocol >>> 8 != 0 || type >>> 8 != 0) {
            throw new IllegalArgumentException("protocol " + protocol + " and type " + type + " must be from 0 to 255");
        }
        if (preferredSource.isPresent() && IpAddresses.family(preferredSource.get()) != family) {
            throw new IllegalArgumentException("a route's source and destination must be of one address family");
        }
        if (source.isPresent() && !(destination instanceof Inet6Address)) {
            throw new IllegalArgumentException("only an IPv6 route can be source-specific");
        }
        nextHops = List.copyOf(nextHops);
    }

    /** A route for packets from any source. */
    public KernelRoute(
            InetAddress destination,
            int prefixLength,
            int type,
            int table,
            int protocol,
            int metric,
            Optional<InetAddress> preferredSource,
            List<NextHop> nextHops) {
        this(destination, prefixLength, Optional.empty(), type, table, protocol, metric, preferredSource, nextHops);
    }

    public boolean isSourceSpecific() {
        return source.isPresent();
    }

    /** Whether the route is a blackhole, unreachable or prohibit route. Such a route has no next hop. */
    public boolean discards() {
        return discards(type);
    }

    static boolean discards(int type) {

        return type == BLACKHOLE || type == UNREACHABLE || type == PROHIBIT;
    }
}
