package org.starmesh.map.format;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.starmesh.map.MapLink;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Values;

/** Decides which sightings are of the same link, and combines them. */
final class LinkSightings {
    private static final int MAX_SIGHTINGS = 200_000;

    private record Ends(int a, String interfaceOfA, int b, String interfaceOfB) {}

    private final Map<Ends, List<Sighting>> byEnds = new LinkedHashMap<>();
    private int sightings;
    private int linksWithoutFigures;

    /** A router with two interfaces may hear itself, which is no link. */
    void add(Sighting sighting) throws Failure {
        if (++sightings > MAX_SIGHTINGS) {
            throw new Failure("the map lists over " + MAX_SIGHTINGS + " links", "use a part of it");
        } else if (sighting.source != sighting.target) {
            String near = Values.folded(sighting.sourceInterface);
            String far = Values.folded(sighting.targetInterface);
            Ends ends = sighting.source < sighting.target
                    ? new Ends(sighting.source, near, sighting.target, far)
                    : new Ends(sighting.target, far, sighting.source, near);
            byEnds.computeIfAbsent(ends, _ends -> new ArrayList<>()).add(sighting);
        }
    }

    List<MapLink> combine() {
        List<MapLink> links = new ArrayList<>();
        byEnds.forEach((ends, all) -> {
            for (List<Sighting> ofOneLink : ends.interfaceOfA().isEmpty() ? parallelLinks(all) : List.of(all)) {
                links.add(linkOf(ends.a(), ends.b(), ofOneLink));
            }
        });
        return links;
    }

    /** How many of the combined links are taken as perfect, since nothing is known of their loss. */
    int linksWithoutFigures() {
        return linksWithoutFigures;
    }

    /** Takes the best link that one end lists to be the best that the other lists, and so on. */
    private static List<List<Sighting>> parallelLinks(List<Sighting> all) {
        all.sort(Comparator.comparingDouble(Sighting::quality).reversed());
        List<List<Sighting>> links = new ArrayList<>();
        Map<List<Integer>, Integer> listed = new HashMap<>();
        for (Sighting sighting : all) {
            int rank = listed.merge(List.of(sighting.document, sighting.source), 1, Integer::sum) - 1;
            if (rank == links.size()) {
                links.add(new ArrayList<>());
            }
            links.get(rank).add(sighting);
        }
        return links;
    }

    private MapLink linkOf(int a, int b, List<Sighting> all) {
        OptionalDouble forward = deliveryFrom(a, all);
        OptionalDouble reverse = deliveryFrom(b, all);
        boolean isWired = all.stream().anyMatch(each -> each.isWired);
        linksWithoutFigures += forward.isEmpty() && reverse.isEmpty() && !isWired ? 1 : 0;
        return new MapLink(
                a,
                b,
                forward.orElse(reverse.orElse(1)),
                reverse.orElse(forward.orElse(1)),
                lowest(all, each -> each.bitsPerSecond),
                lowest(all, each -> each.roundTripMillis).orElse(0),
                isWired);
    }

    /** Of two measurements the lower counts, since one end may not know of a loss yet. */
    private static OptionalDouble deliveryFrom(int sender, List<Sighting> all) {
        OptionalDouble delivery = lowest(all, each -> each.measuredFrom(sender));
        if (delivery.isEmpty()) {
            delivery = lowest(all, each -> each.source == sender ? each.implied : OptionalDouble.empty());
        }
        return delivery.isEmpty() ? lowest(all, each -> each.implied) : delivery;
    }

    private static OptionalDouble lowest(List<Sighting> all, Function<Sighting, OptionalDouble> figure) {
        OptionalDouble lowest = OptionalDouble.empty();
        for (Sighting each : all) {
            OptionalDouble value = figure.apply(each);
            if (value.isPresent() && (lowest.isEmpty() || value.getAsDouble() < lowest.getAsDouble())) {
                lowest = value;
            }
        }
        return lowest;
    }
}
