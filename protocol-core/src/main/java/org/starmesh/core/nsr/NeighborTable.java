package org.starmesh.core.nsr;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;

/** This router's own links: their one-byte ids, their stamp, and how long they tend to last. */
final class NeighborTable {
    private static final int MAX_IDS = 255;
    /**
     * Stamps compare correctly only within half their range. So if a quarter of the range is used within the longest
     * lifetime, a new epoch starts.
     */
    private static final int NUMBERS_PER_LIFETIME = Stamp.MAX_VALUE / 4;

    private static final double LIFETIME_MEMORY = 0.75;
    private static final long LIFETIME_STEP_MILLIS = 15_000;

    private final RouterId self;
    private final Outbox outbox;
    /**
     * A neighbor id outlives its link until another neighbor needs it, so that a source route which names it can still
     * be repaired.
     */
    private final List<RouterId> routersById = new ArrayList<>();

    private final Map<RouterId, Integer> ids = new HashMap<>();
    private final Map<RouterId, Long> changedAt = new HashMap<>();
    private Map<RouterId, Adjacency> up = Map.of();
    private List<Nls.Lsi> links = List.of();
    private boolean announcesId;
    private boolean changed;
    private long epoch;
    private int number = 1;
    private long quarterStartedAt;
    private double lifetimeMillis = LinkLifetime.MIN_MILLIS;
    private long lifetimeUpdatedAt;

    NeighborTable(RouterId self, long savedEpoch, Outbox outbox) {
        this.self = self;
        this.outbox = outbox;
        epoch = savedEpoch;
        nextEpoch();
    }

    /** Returns whether a hello is needed, because a link has changed or a neighbor has restarted. */
    boolean setNeighbors(Map<RouterId, Adjacency> adjacencies, long now) {
        Map<RouterId, Adjacency> before = up;
        up = adjacencies;
        before.keySet().stream()
                .filter(router -> !up.containsKey(router))
                .forEach(router -> changedAt.put(router, now));
        List<Nls.Lsi> current = new ArrayList<>();
        boolean restarted = false;
        for (Adjacency neighbor : adjacencies.values()) {
            Adjacency old = before.get(neighbor.router());
            if (old == null) {
                changedAt.put(neighbor.router(), now);
            }
            restarted |= old != null && old.session() != neighbor.session();
            current.add(new Nls.Lsi(
                    neighbor.router(),
                    assignId(neighbor.router()),
                    neighbor.cost().value()));
        }
        changedAt.keySet().removeIf(router -> !up.containsKey(router) && !ids.containsKey(router));
        boolean differs = !current.equals(links);
        changed |= differs;
        links = current;
        return differs || restarted;
    }

    private int assignId(RouterId router) {
        if (!ids.containsKey(router)) {
            if (routersById.size() < MAX_IDS) {
                routersById.add(router);
                ids.put(router, routersById.size());
            } else {
                routersById.stream()
                        .filter(each -> !up.containsKey(each))
                        .min(Comparator.comparing(each -> changedAt.getOrDefault(each, 0L)))
                        .ifPresent(longestGone -> {
                            int id = Objects.requireNonNull(ids.remove(longestGone));
                            routersById.set(id - 1, router);
                            ids.put(router, id);
                        });
            }
        }
        return idOf(router);
    }

    /** The router's neighbor id, or 0 if it has none. */
    int idOf(RouterId router) {
        return ids.getOrDefault(router, 0);
    }

    void setAnnouncesId(boolean announced) {
        changed |= announced != announcesId;
        announcesId = announced;
    }

    /** The router with this neighbor id, even if its link has failed. */
    @Nullable
    RouterId routerWithId(int id) {
        return id >= 1 && id <= routersById.size() ? routersById.get(id - 1) : null;
    }

    /** Null unless the link to the router is up. */
    @Nullable
    Adjacency get(RouterId router) {
        return up.get(router);
    }

    Collection<Adjacency> all() {
        return up.values();
    }

    List<Nls.Lsi> links() {
        return links;
    }

    int epoch() {
        return (int) (epoch % Stamp.MAX_VALUE) + 1;
    }

    /**
     * Returns this router's state for sending. The stamp advances only here, so changes that are never sent use up no
     * numbers.
     */
    Nls issueState(long now) {
        if (changed) {
            changed = false;
            nextNumber(now);
        }
        if (now - lifetimeUpdatedAt >= LIFETIME_STEP_MILLIS) {
            double meanUptime = up.keySet().stream()
                    .mapToLong(router -> now - changedAt.getOrDefault(router, now))
                    .average()
                    .orElse(0);
            double kept = Math.pow(LIFETIME_MEMORY, (double) (now - lifetimeUpdatedAt) / LIFETIME_STEP_MILLIS);
            lifetimeMillis = Math.max(LinkLifetime.MIN_MILLIS, kept * lifetimeMillis + (1 - kept) * meanUptime);
            lifetimeUpdatedAt = now;
        }
        return new Nls(
                self,
                new Stamp(epoch(), number),
                LinkLifetime.codeOf((long) lifetimeMillis),
                false,
                false,
                announcesId,
                links);
    }

    private void nextNumber(long now) {
        number = number % Stamp.MAX_VALUE + 1;
        if (number % NUMBERS_PER_LIFETIME == 0) {
            if (now - quarterStartedAt < LinkLifetime.MAX_MILLIS) {
                nextEpoch();
                number = 1;
            }
            quarterStartedAt = now;
        }
    }

    private void nextEpoch() {
        epoch = Math.min(epoch + 1, Settings.EPOCH_LIMIT);
        outbox.act(new Action.SaveEpoch(epoch));
    }
}
