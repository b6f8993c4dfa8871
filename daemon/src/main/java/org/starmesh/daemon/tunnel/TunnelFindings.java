package org.starmesh.daemon.tunnel;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.FindingList;
import org.starmesh.daemon.tunnel.WayOut.Kind;

/** What {@code doctor} says of tunnels' endpoints. */
final class TunnelFindings {
    private static final List<Prefix> DEFAULTS = Stream.of(Address.ipv4(0), Address.of(new byte[16]))
            .map(zero -> new Prefix(zero, 0))
            .flatMap(all -> Stream.concat(Stream.of(all), Addresses.halves(all).stream()))
            .toList();

    private static final String BY_HAND =
            "give the endpoint a host route of its own, or the tunnel an fwmark and an ip rule";

    private TunnelFindings() {}

    static List<Finding> problems(Collection<Pin> pins) {
        return FindingList.of(
                pins.stream()
                        .filter(pin -> pin.way().route().isEmpty() && !pin.isRoutedElsewhere())
                        .toList(),
                pin -> finding(
                        describe(pin) + " is unreachable, since every route to it leads into a tunnel",
                        "restore the uplink, or add a route to " + Prefix.host(pin.endpoint()) + " that " + pin.tunnel()
                                + " may use"));
    }

    static List<Finding> notes(
            Collection<Pin> pins,
            TunnelWatch tunnels,
            Set<String> lastResorts,
            Function<Prefix, Optional<Route>> wanted) {
        List<Finding> notes = new ArrayList<>(FindingList.of(
                pins.stream()
                        .filter(pin ->
                                pin.way().kind() == Kind.MESH || pin.way().kind() == Kind.FORMER_MESH)
                        .toList(),
                pin -> finding(
                        describe(pin)
                                + " is reached over the mesh, whose relays may prefer the tunnel and hand its packets back",
                        "give the tunnel a higher cost than the path under it, and have " + Prefix.host(pin.endpoint())
                                + " announced by the router where that path ends")));
        for (String name : lastResorts) {
            notes.add(finding(
                    name + " has the highest cost, since it failed while it was a shortcut to its own endpoint",
                    "give it a higher cost than the path under it at both ends, and then take it down and up"));
        }
        for (TunnelState tunnel : tunnels.all()) {
            tunnel.trouble()
                    .ifPresent(why -> notes.add(finding(
                            "the endpoints of " + tunnel.name()
                                    + " are unknown, so a learned route may lead them into it: " + why,
                            BY_HAND)));
            if (tunnel.isOpaque() && carriesDefault(tunnel, wanted)) {
                notes.add(finding(
                        "a default route leads into " + tunnel.name() + ", whose endpoint the daemon cannot know",
                        BY_HAND));
            }
        }
        return notes;
    }

    private static boolean carriesDefault(TunnelState tunnel, Function<Prefix, Optional<Route>> wanted) {
        return DEFAULTS.stream()
                .flatMap(prefix -> wanted.apply(prefix).stream())
                .flatMap(route -> route.nextHops().stream())
                .anyMatch(hop -> hop.peer().interfaceName().equals(tunnel.name()));
    }

    private static String describe(Pin pin) {
        return "the endpoint " + pin.endpoint() + " of " + pin.tunnel();
    }

    private static Finding finding(String problem, String remedy) {
        return new Finding(Finding.Check.TUNNEL, problem, remedy);
    }
}
