package org.starmesh.daemon.config;

import static java.util.Map.entry;
import static org.starmesh.text.Names.quoted;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.starmesh.daemon.status.Finding;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Spelling;
import org.starmesh.text.input.Values;

/** Reads route protocols: the numbers by which the kernel records who made a route. */
public final class RouteProtocols {
    public static final int BABEL = 42;

    /** The kernel itself interprets the numbers below this one. */
    private static final int MIN_OWN = 5;

    private static final int MAX = 255;

    /** Named as {@code ip route} shows them. */
    private static final Map<String, Integer> ASSIGNED = Map.ofEntries(
            // From linux/rtnetlink.h.
            entry("redirect", 1),
            entry("kernel", 2),
            entry("boot", 3),
            entry("static", 4),
            entry("gated", 8),
            entry("ra", 9),
            entry("mrt", 10),
            entry("zebra", 11),
            entry("bird", 12),
            entry("dnrouted", 13),
            entry("xorp", 14),
            entry("ntk", 15),
            entry("dhcp", 16),
            entry("mrouted", 17),
            entry("keepalived", 18),
            entry("babel", BABEL),
            entry("ovn", 84),
            entry("openr", 99),
            entry("bgp", 186),
            entry("isis", 187),
            entry("ospf", 188),
            entry("rip", 189),
            entry("eigrp", 192),
            // FRR adds these to iproute2's rt_protos. Its own name for 196 is "static", which the kernel has for 4.
            entry("ripng", 190),
            entry("nhrp", 191),
            entry("ldp", 193),
            entry("sharp", 194),
            entry("pbr", 195),
            entry("frr-static", 196),
            entry("openfabric", 197));

    /**
     * The programs that are likely to run beside starmesh. The other assigned numbers get only a warning, so that a node
     * that has used one of them without harm still starts after an upgrade.
     */
    private static final Set<String> REFUSED = Set.of(
            "redirect",
            "kernel",
            "boot",
            "static",
            "ra",
            "zebra",
            "bird",
            "dhcp",
            "keepalived",
            "babel",
            "bgp",
            "isis",
            "ospf",
            "rip",
            "eigrp");

    private static final Set<String> ROUTING_DAEMONS = Set.of(
            "gated",
            "mrt",
            "zebra",
            "bird",
            "xorp",
            "ntk",
            "babel",
            "openr",
            "bgp",
            "isis",
            "ospf",
            "rip",
            "eigrp",
            "ripng",
            "openfabric");

    private RouteProtocols() {}

    /** As {@code ip route} takes it. */
    public static String nameOf(int number) {
        return ownerOf(number).filter(REFUSED::contains).orElse(Integer.toString(number));
    }

    public static boolean isRoutingDaemon(int number) {
        return ownerOf(number).filter(ROUTING_DAEMONS::contains).isPresent();
    }

    /** The warning that a routing daemon's routes to these prefixes are redistributed. */
    public static Finding loopRisk(String prefixes, int number) {
        return new Finding(
                Finding.Check.REDISTRIBUTION,
                "routes of " + ownerOf(number).orElse("another daemon") + " (" + prefixes
                        + ") are redistributed: if that daemon also imports this mesh's routes at another border, the two feed each other, and packets loop",
                "redistribute one way only, or let neither side pass on the other's prefixes");
    }

    /** The daemon removes every unwanted route that has its number, so no other program may have the same number. */
    static int own(String text) throws Failure {
        // The kernel's own numbers are out of range, but naming their owner says more than the range would.
        int number = text.matches("[1-4]")
                ? Integer.parseInt(text)
                : Values.whole(text, "a route protocol for this daemon", MIN_OWN, MAX);
        Optional<String> owner = ownerOf(number).filter(REFUSED::contains);
        if (owner.isPresent()) {
            throw new Failure(
                    "protocol " + number + " marks the routes of " + owner.get() + ", which would be removed",
                    remedy());
        }
        return number;
    }

    /** The warning for a number that {@link #own} accepts, though it is assigned to another program. */
    static Optional<String> warningFor(int number) {
        return ownerOf(number)
                .map(owner -> "protocol " + number + " marks the routes of " + owner
                        + ", which would be removed if it ran here; " + remedy());
    }

    private static Optional<String> ownerOf(int number) {
        return ASSIGNED.keySet().stream()
                .filter(name -> Objects.equals(ASSIGNED.get(name), number))
                .findAny();
    }

    private static String remedy() {
        return "choose a number that nothing else uses, such as " + DaemonSettings.KERNEL_PROTOCOL.defaultValue();
    }

    /** Any protocol, by number or by name. */
    static int any(String text) throws Failure {
        if (text.matches("-?\\d+")) {
            return Values.whole(text, "a route protocol", 0, MAX);
        }
        Integer number = ASSIGNED.get(Values.folded(text));
        if (number == null) {
            throw new Failure(
                    quoted(text) + " is neither the number nor the name of a route protocol",
                    Spelling.suggest(text, new TreeSet<>(ASSIGNED.keySet())));
        }
        return number;
    }
}
