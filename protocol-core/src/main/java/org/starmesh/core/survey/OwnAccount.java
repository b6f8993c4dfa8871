package org.starmesh.core.survey;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;

/** What this router tells a survey that reached it at {@code startedAt}. A link unheard since then is not told as working. */
record OwnAccount(WaveContext here, Calls calls, Survey.Scope scope, long startedAt) {
    /** A link that is not up and delivers less is a chance reception. On Wi-Fi those outnumber the real links. */
    private static final double MIN_DELIVERY = 1 / 3.0;

    Survey.Answer write(
            List<NeighborStatus> links,
            boolean declines,
            long uptimeMillis,
            Optional<List<Survey.Problem>> problems,
            long now) {
        List<Survey.LinkReading> readings = new ArrayList<>();
        List<Survey.Departure> departures = new ArrayList<>(
                scope == Survey.Scope.LINKS ? List.of() : here.departures().all(now));
        Map<RouterId, Long> linksTo = links.stream()
                .filter(link -> link.state() != NeighborStatus.State.DOWN)
                .collect(Collectors.groupingBy(NeighborStatus::router, Collectors.counting()));
        for (NeighborStatus link : links) {
            if (link.state() == NeighborStatus.State.UP && !Readings.wasHeardSince(link, startedAt, now)) {
                departures.add(
                        new Survey.Departure(Readings.of(link, false), link.silentMillis() / 1000, Optional.empty()));
            } else {
                read(link, linksTo.getOrDefault(link.router(), 0L) == 1, now).ifPresent(readings::add);
            }
        }
        List<Prefix> announced = here.view().announced();
        return new Survey.Answer(
                here.self(),
                here.names().own().plate(),
                declines,
                announced.stream().anyMatch(prefix -> prefix.length() == 0),
                MainAddresses.anyOf(here.self(), announced),
                uptimeMillis / 60_000,
                problems,
                readings,
                departures);
    }

    /** The far end tells how well it hears us, so that is left out where the asker can match the two accounts. */
    private Optional<Survey.LinkReading> read(NeighborStatus link, boolean isOnlyLink, long now) {
        return switch (link.state()) {
            case UP -> {
                boolean hasJoined = calls.hasJoined(Contact.over(link));
                Survey.LinkReading reading = Readings.of(link, !hasJoined);
                yield Optional.of(
                        isOnlyLink && hasJoined ? Readings.withDeliveryOut(reading, OptionalInt.empty()) : reading);
            }
            case STANDBY, ONE_WAY ->
                Optional.of(link)
                        .filter(_link -> link.deliveryIn() >= MIN_DELIVERY)
                        .map(_link -> Readings.ofUnused(
                                link,
                                here.neighborhood().listeningCostTo(link.peer()),
                                !Readings.wasHeardSince(link, startedAt, now)));
            case SEND_ONLY, BLOCKED -> Optional.of(Readings.of(link, false));
            case DOWN -> Optional.empty();
        };
    }
}
