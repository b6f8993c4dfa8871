package org.starmesh.core.survey;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.DownReason;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;

/** Remembers how the last neighbors were lost, for longer than link sensing keeps a dead link. */
public final class Departures {
    private static final int MAX_REMEMBERED = 16;

    private record Lost(Survey.LinkReading link, long heardAt, DownReason reason) {}

    /** The oldest first. */
    private final Map<RouterId, Lost> lost = new LinkedHashMap<>();

    /** A neighbor on standby or a blocked one has not gone. */
    public void neighborsChanged(
            Map<RouterId, Adjacency> before, Map<RouterId, Adjacency> current, Neighborhood neighborhood, long now) {
        lost.keySet().removeIf(current::containsKey);
        if (current.keySet().containsAll(before.keySet())) {
            return;
        }
        for (NeighborStatus link : neighborhood.status(now)) {
            Adjacency former = current.containsKey(link.router()) ? null : before.get(link.router());
            DownReason reason = link.lastDown().orElse(DownReason.STANDBY);
            if (former != null
                    && former.peer().equals(link.peer())
                    && reason != DownReason.STANDBY
                    && reason != DownReason.BLOCKED) {
                Survey.LinkReading last = Readings.of(link, Optional.of(former.cost()), false);
                lost.put(link.router(), new Lost(last, now - link.silentMillis(), reason));
            }
            if (lost.size() > MAX_REMEMBERED) {
                lost.remove(lost.keySet().iterator().next());
            }
        }
    }

    List<Survey.Departure> all(long now) {
        return lost.values().stream()
                .map(each ->
                        new Survey.Departure(each.link(), (now - each.heardAt()) / 1000, Optional.of(each.reason())))
                .toList();
    }
}
