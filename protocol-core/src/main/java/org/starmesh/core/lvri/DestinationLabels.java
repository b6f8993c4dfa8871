package org.starmesh.core.lvri;

import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.SearchTarget;

/** This router's D-labels. Holding one without being in a region is what makes the hysteresis zone. */
final class DestinationLabels {
    private static final int MAX_LABELS = 4096;

    /** No announcement is under way for this long, so a later one is the newer even from a destination that has restarted. */
    private static final long IN_FLIGHT_MILLIS = 3000;

    record Label(LvriMessage.Destination destination, int value, RouterId successor, long heardAt) {}

    private final Map<RouterId, Label> labels = new TreeMap<>();

    /** Applies the feasible ordering. Returns the label that is then held, or null at the limit. */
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

    /** The nearest destination that is known to answer for the target. */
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
