package org.starmesh.daemon.node;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.AddressValues;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.MeshPrefixes;
import org.starmesh.daemon.status.RouteLookup;
import org.starmesh.daemon.status.TraceTarget;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Values;

/**
 * Finds what an operator means by an address, a prefix, an id or a name, and asks the router about each prefix that
 * holds it.
 *
 * @param meshPrefixes empty unless the mode routes on demand
 */
record RouteFinder(Router router, Mode mode, Directory names, List<Prefix> meshPrefixes) {
    RouteLookup find(String typed) throws Failure {
        String text = typed.strip();
        if (isName(text)) {
            return findNamed(text);
        }
        RouteLookup lookup = lookUp(AddressValues.prefix(text), Optional.empty());
        // Many an id is no address. It stands for its router unless more than a default route holds it as an address.
        Optional<RouterId> id = Values.routerId(text).filter(_id -> isOnlyInDefault(lookup));
        List<Prefix> announced = id.isEmpty() ? List.of() : announcements().getOrDefault(id.get(), List.of());
        return announced.isEmpty() ? lookup : lookUp(mostTelling(id.orElseThrow(), announced), id);
    }

    /** A router that has gone is no mistake here. Its id stands in for the address that it no longer announces. */
    TraceTarget traceTarget(String typed) throws Failure {
        String text = typed.strip();
        if (isName(text)) {
            Map<RouterId, List<Prefix>> known = announcements();
            RouterId id = resolve(text, known);
            List<Prefix> announced = known.getOrDefault(id, List.of()).stream()
                    .filter(prefix -> prefix.length() > 0)
                    .toList();
            return new TraceTarget(mostTelling(id, announced).address(), Optional.of(id), true);
        }
        RouteLookup lookup = find(text);
        if (!lookup.target().isRoutable() || lookup.target().length() == 0) {
            throw new Failure(Names.quoted(text) + " is no address that a packet could be routed to", "give another");
        }
        Address address = lookup.target().address();
        Optional<RouterId> router =
                lookup.router().or(() -> Values.routerId(text).filter(names.plates()::containsKey));
        return new TraceTarget(address, router, router.isPresent() || (isOnlyInDefault(lookup) && isPrivate(address)));
    }

    private static boolean isOnlyInDefault(RouteLookup lookup) {
        return lookup.matches().stream().allMatch(each -> each.prefix().length() == 0);
    }

    /** The ranges of RFC 1918, and the unique local addresses of RFC 4193. */
    private static boolean isPrivate(Address address) {
        return address.isIpv4() ? Addresses.inet(address).isSiteLocalAddress() : (address.bytes()[0] & 0xfe) == 0xfc;
    }

    private static boolean isName(String text) {
        return AddressValues.literal(text.split("/", 2)[0]).isEmpty();
    }

    private RouteLookup findNamed(String name) throws Failure {
        Map<RouterId, List<Prefix>> known = announcements();
        RouterId id = resolve(name, known);
        List<Prefix> announced = known.getOrDefault(id, List.of());
        if (announced.isEmpty() && !mode.isOnDemand()) {
            throw new Failure(
                    "there is no route to " + names.describe(id)
                            + (known.containsKey(id) ? ", which announces no prefix" : ", which cannot be reached"),
                    "see 'starmesh topology'");
        }
        return lookUp(mostTelling(id, announced), Optional.of(id));
    }

    private RouterId resolve(String name, Map<RouterId, List<Prefix>> known) throws Failure {
        try {
            return names.resolve(name, known::containsKey);
        } catch (Failure unknown) {
            if (name.matches("[\\d.]+\\.[\\d./]*|[\\p{XDigit}:]*:[\\p{XDigit}:./]*")) {
                throw new Failure(
                        Names.quoted(name) + " is not an address",
                        "write it in numbers without leading zeros, like 192.0.2.1 or 2001:db8::1");
            }
            throw unknown;
        }
    }

    private Map<RouterId, List<Prefix>> announcements() {
        return router.topology().nodes().stream().collect(Collectors.toMap(Topology.Node::id, Topology.Node::prefixes));
    }

    /** The router's id as an address if it announces that, or if nothing is known. Otherwise its narrowest prefix. */
    private static Prefix mostTelling(RouterId id, List<Prefix> announced) {
        Prefix own = Prefix.host(Address.ipv4(id.bits()));
        return announced.isEmpty() || announced.contains(own)
                ? own
                : Collections.min(
                                announced,
                                Comparator.comparingInt(each -> each.address().bitLength() - each.length()))
                        .destination();
    }

    private RouteLookup lookUp(Prefix target, Optional<RouterId> owner) {
        Optional<Prefix> mesh = meshPrefixes.stream()
                .filter(each -> MeshPrefixes.covers(each, target))
                .max(Comparator.comparingInt(Prefix::length));
        // The kernel's route that catches a mesh prefix hides every shorter one.
        int minLength = mesh.map(Prefix::length).orElse(0);
        List<Prefix> bySource = target.address().isIpv4()
                ? List.of()
                : router.routes().stream()
                        .map(each -> each.route().prefix())
                        .filter(each -> each.isSourceSpecific() && MeshPrefixes.covers(each, target))
                        .toList();
        List<RouteExplanation> matches = new ArrayList<>();
        for (int length = target.length();
                target.isRoutable() && length >= minLength && matches.stream().noneMatch(RouteLookup::takesAll);
                length--) {
            Prefix holder = new Prefix(target.address().masked(length), length);
            Stream.concat(bySource.stream().filter(each -> each.destination().equals(holder)), Stream.of(holder))
                    .forEach(each -> router.explain(each).ifPresent(matches::add));
        }
        return new RouteLookup(target, owner, List.copyOf(matches), mesh);
    }
}
