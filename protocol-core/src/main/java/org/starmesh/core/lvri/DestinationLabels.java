package org.starmesh.core.lvri;

import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.SearchTarget;

/**
 * This router's D-labels, one for each destination. A router that holds a label but is outside the region is in the
 * hysteresis zone.
 */
final class DestinationLabels {
    private static final int MAX_LABELS = 4096;

    /**
     * No announcement is in flight for this long. So one that arrives this long after the label held is newer, even if
     * a restart has lowered the destination's sequence number.
     */
    private static final long IN_FLIGHT_MILLIS = 3000;

    record Label(LvriMessage.Destination destination, int value, RouterId successor, long heardAt) {}

    private final Map<RouterId, Label> labels = new TreeMap<>();

    /**
     * Keeps the offered label if the paper's feasible ordering prefers it. Returns the label then held, or null if
     * there is no room for it.
     */
    @Nullable
    Label offer(Label offered, boolean cached) {
        RouterId router = offered.destination().router();
        Label held = labels.get(router);
        if (held == null ? labels.size() < MAX_LABELS : isFeasible(offered, cached, held)) {
            labels.put(router, offered);
        }
        return labels.get(router);
    }

    private static boolean isFeasible(Label offered, boolean cached, Label held) {
        int ahead =
                (short) (offered.destination().sequence() - held.destination().sequence());
        return ahead > 0
                || (ahead == 0 && offered.value() < held.value())
                || (!cached && offered.heardAt() - held.heardAt() >= IN_FLIGHT_MILLIS);
    }

    @Nullable
    Label of(RouterId destination) {
        return labels.get(destination);
    }

    /** The label of the nearest destination whose prefix answers the target. */
    Optional<Label> answering(SearchTarget target, Predicate<RouterId> usableSuccessor) {
        return labels.values().stream()
                .filter(label ->
                        target.isAnsweredBy(label.destination().prefix()) && usableSuccessor.test(label.successor()))
                .min(Comparator.comparingInt(Label::value));
    }

    void forgetOlderThan(long time) {
        labels.values().removeIf(label -> label.heardAt() < time);
    }
}
