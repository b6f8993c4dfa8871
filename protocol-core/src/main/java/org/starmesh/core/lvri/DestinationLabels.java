package org.starmesh.core.lvri;

import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.SearchTarget;

/**
 * This router's D-labels, one for each prefix of each destination, since a relay may carry one and not another. A router that holds a label but is outside the region is in the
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

    private record Key(RouterId router, Prefix prefix) {}

    private final Map<Key, Label> labels =
            new TreeMap<>(Comparator.comparing(Key::router).thenComparing(Key::prefix));

    /**
     * Keeps the offered label if the paper's feasible ordering prefers it. Returns the label then held, or null if
     * there is no room for it.
     */
    @Nullable
    Label offer(Label offered, boolean cached) {
        Key key = new Key(offered.destination().router(), offered.destination().prefix());
        Label held = labels.get(key);
        if (held == null ? labels.size() < MAX_LABELS : isFeasible(offered, cached, held)) {
            labels.put(key, offered);
        }
        return labels.get(key);
    }

    private static boolean isFeasible(Label offered, boolean cached, Label held) {
        int ahead =
                (short) (offered.destination().sequence() - held.destination().sequence());
        return ahead > 0
                || (ahead == 0 && offered.value() < held.value())
                || (!cached && offered.heardAt() - held.heardAt() >= IN_FLIGHT_MILLIS);
    }

    /** The destination's latest label that answers the target, or null. */
    @Nullable
    Label of(RouterId destination, SearchTarget target) {
        return answering(target)
                .filter(label -> label.destination().router().equals(destination))
                .max(Comparator.comparingLong(Label::heardAt))
                .orElse(null);
    }

    Stream<Label> answering(SearchTarget target) {
        return labels.values().stream()
                .filter(label -> target.isAnsweredBy(label.destination().prefix()));
    }

    void forgetOlderThan(long time) {
        labels.values().removeIf(label -> label.heardAt() < time);
    }
}
