package org.starmesh.core.survey;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.starmesh.core.Cost;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Survey;

/** Rounds a link's measurements to what a survey or a trace tells of them. */
final class Readings {
    private Readings() {}

    static Survey.LinkReading of(NeighborStatus link, boolean isMute) {
        return of(link, link.cost(), isMute);
    }

    static Survey.LinkReading of(NeighborStatus link, Optional<Cost> cost, boolean isMute) {
        OptionalDouble out = link.deliveryOut();
        return new Survey.LinkReading(
                link.router(),
                link.type(),
                link.state(),
                isMute,
                cost,
                percent(link.deliveryIn()),
                out.isPresent() ? OptionalInt.of(percent(out.getAsDouble())) : OptionalInt.empty(),
                link.speed()
                        .map(speed -> OptionalLong.of(speed.bitsPerSecond()))
                        .orElse(OptionalLong.empty()),
                link.roundTripMillis(),
                link.signalDbm());
    }

    /** Tells little of a link that carries nothing, since on Wi-Fi there are many. */
    static Survey.LinkReading ofUnused(NeighborStatus link, Cost cost, boolean isMute) {
        return new Survey.LinkReading(
                link.router(),
                link.type(),
                link.state(),
                isMute,
                Optional.of(cost),
                percent(link.deliveryIn()),
                OptionalInt.empty(),
                OptionalLong.empty(),
                OptionalLong.empty(),
                OptionalInt.empty());
    }

    static Survey.LinkReading withDeliveryOut(Survey.LinkReading link, OptionalInt percent) {
        return new Survey.LinkReading(
                link.neighbor(),
                link.type(),
                link.state(),
                link.isMute(),
                link.cost(),
                link.deliveryIn(),
                percent,
                link.bitsPerSecond(),
                link.roundTripMillis(),
                link.signalDbm());
    }

    static boolean wasHeardSince(NeighborStatus link, long since, long now) {
        return link.silentMillis() <= now - since;
    }

    private static int percent(double share) {
        return (int) Math.round(100 * Math.max(0, Math.min(1, share)));
    }
}
