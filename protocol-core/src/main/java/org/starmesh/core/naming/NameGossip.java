package org.starmesh.core.naming;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Nameplate;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.wire.Message;

/** Tells the mesh this router's name, and learns and passes on those of the others. */
public final class NameGossip {
    /** Names wait about this long for a broadcast, so that many can share one. */
    private static final long GATHER_MILLIS = 400;

    private static final int MAX_ASKS = 4;
    private static final long ASK_GAP_MILLIS = 1500;

    /** One neighbor's answer most likely names the others too, so they are not asked while it may still be arriving. */
    private static final long ANSWER_MILLIS = 30_000;

    private static final double MISS_CHANCE = 0.01;
    private static final int MIN_SENDS = 2;
    private static final int MAX_SENDS = 4;

    private final RouterId self;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final Roster roster;
    private final Map<String, NameQueue> queues = new HashMap<>();

    /** How often each present neighbor has been asked. A released router never answers. */
    private final Map<RouterId, Integer> asks = new HashMap<>();

    /** Two routers with one id would otherwise outbid each other's name without end. */
    private final TokenBucket corrections = new TokenBucket(3, 3_600_000);

    private Map<RouterId, Adjacency> neighbors = Map.of();
    private Nameplate configured = Nameplate.BLANK;
    private NameEntry own;
    private boolean isInformed;
    private long askAt = Router.NEVER;
    private long mayAskAt;

    public NameGossip(RouterId self, Outbox outbox, Neighborhood neighborhood) {
        this.self = self;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        roster = new Roster(outbox.capacity().routers());
        own = NameEntry.blank(self);
    }

    public void configure(Settings settings, long now) {
        boolean wasNameless = configured.equals(Nameplate.BLANK);
        configured = settings.nameplate();
        Nameplate told = settings.answersSurveys() ? configured : Nameplate.BLANK;
        if (!told.equals(own.plate()) || (wasNameless && !configured.equals(Nameplate.BLANK))) {
            publish(own.version(), told, now);
            askAt = Math.max(now, mayAskAt);
        }
    }

    private void publish(int lastVersion, Nameplate plate, long now) {
        own = new NameEntry(self, Math.min(lastVersion + 1, NameEntry.MAX_VERSION), plate);
        spread(self, now);
    }

    /** What other routers are told of this one. */
    public NameEntry own() {
        return own;
    }

    public Map<RouterId, Nameplate> nameplates() {
        return roster.nameplates(self, configured);
    }

    /** The other routers that have lately given a sign of life, named or not. */
    public List<RouterId> roster(long now) {
        return roster.heardLately(now).stream().map(NameEntry::router).toList();
    }

    public void heardOf(RouterId router, long now) {
        if (!router.equals(self)) {
            roster.put(roster.get(router), now);
        }
    }

    /** A router that has never had a name takes no interest in those of others, but does pass them on. */
    public void neighborsChanged(Map<RouterId, Adjacency> current, long now) {
        boolean meetsStranger =
                current.keySet().stream().anyMatch(router -> !neighbors.containsKey(router) && isStranger(router));
        neighbors = current;
        asks.keySet().retainAll(current.keySet());
        queues.keySet().retainAll(neighborhood.interfacesWithNeighbors());
        if (own.version() > 0) {
            askAt = Math.max(now, mayAskAt);
            if (meetsStranger) {
                spread(self, now);
            }
        }
    }

    /** Whether the router's name is unknown. */
    public boolean isStranger(RouterId router) {
        return !router.equals(self) && roster.get(router).version() == 0;
    }

    public void receive(RouterId sender, String interfaceName, NameList list, long now) {
        list.entries().forEach(entry -> learn(entry, now));
        if (list.isAnswer() && !isInformed && asks.containsKey(sender)) {
            isInformed = true;
            mayAskAt = now + ANSWER_MILLIS;
            askAt = mayAskAt;
        }
        if (self.equals(list.asked()) && !queueOn(interfaceName).isAnswering()) {
            queueOn(interfaceName).startAnswer();
            int sends = sends();
            enqueue(interfaceName, self, sends, now);
            roster.heardLately(now).stream()
                    .filter(entry -> entry.version() > 0)
                    .forEach(entry -> enqueue(interfaceName, entry.router(), sends, now));
        }
    }

    /** Whichever of the entry and ours is newer is passed on. */
    private void learn(NameEntry entry, long now) {
        NameEntry held = entryOf(entry.router());
        if (entry.equals(held)) {
            return;
        } else if (!entry.supersedes(held)) {
            if (entry.version() > 0) {
                spread(entry.router(), now);
            }
        } else if (!entry.router().equals(self)) {
            roster.put(entry, now);
            spread(entry.router(), now);
        } else if (entry.plate().equals(own.plate())) {
            own = entry;
        } else if (corrections.take(now)) {
            publish(entry.version(), own.plate(), now);
        }
    }

    /** What a router says of itself beats hearsay. After a restart its version may be too low to do so, and is raised. */
    public void learnAtFirstHand(NameEntry entry, long now) {
        NameEntry held = entryOf(entry.router());
        if (entry.supersedes(held)) {
            learn(entry, now);
        } else if (!entry.plate().equals(held.plate()) && !entry.router().equals(self)) {
            learn(
                    new NameEntry(entry.router(), Math.min(held.version() + 1, NameEntry.MAX_VERSION), entry.plate()),
                    now);
        }
    }

    /** The entry that we hold, if it has the {@linkplain NameEntry#digest digest} that its router has just told. */
    public Optional<NameEntry> confirm(NameEntry digest, long now) {
        heardOf(digest.router(), now);
        return Optional.of(entryOf(digest.router()))
                .filter(held -> held.digest().equals(digest));
    }

    private NameEntry entryOf(RouterId router) {
        return router.equals(self) ? own : roster.get(router);
    }

    private void spread(RouterId router, long now) {
        int sends = sends();
        neighborhood.interfacesWithNeighbors().forEach(name -> enqueue(name, router, sends, now));
    }

    /** Broadcasts are not acknowledged, so each name goes as often as the worst link needs. */
    private int sends() {
        double needed = Math.ceil(Math.log(MISS_CHANCE) / Math.log1p(-neighborhood.worstDelivery()));
        return (int) Math.max(MIN_SENDS, Math.min(MAX_SENDS, needed));
    }

    private void enqueue(String interfaceName, RouterId router, int sends, long now) {
        NameQueue queue = queueOn(interfaceName);
        if (queue.isEmpty()) {
            neighborhood.requestBroadcastAfter(interfaceName, GATHER_MILLIS, now);
        }
        queue.add(router, sends);
    }

    private NameQueue queueOn(String interfaceName) {
        return queues.computeIfAbsent(
                interfaceName, _name -> new NameQueue(outbox.capacity().routers()));
    }

    /** The names for a broadcast that goes now. They take only what routing has left of the datagram and the budget. */
    public List<Message> take(String interfaceName, int roomBytes, long now) {
        NameQueue queue = queues.get(interfaceName);
        if (queue == null || queue.isEmpty()) {
            return List.of();
        }
        int spare = outbox.budgetOn(interfaceName).orElseThrow().spareBytes();
        NameList list = queue.take(Math.min(roomBytes, spare), this::entryOf);
        if (list != null && !queue.isEmpty()) {
            neighborhood.requestBroadcastAfter(interfaceName, GATHER_MILLIS, now);
        }
        return list == null ? List.of() : List.of(list);
    }

    public void poll(long now) {
        if (now < askAt) {
            return;
        }
        askAt = Router.NEVER;
        for (Adjacency neighbor : neighbors.values()) {
            if ((isStranger(neighbor.router()) || !isInformed) && asks.getOrDefault(neighbor.router(), 0) < MAX_ASKS) {
                asks.merge(neighbor.router(), 1, Integer::sum);
                queueOn(neighbor.peer().interfaceName()).ask(neighbor.router());
                spread(self, now);
                mayAskAt = now + ASK_GAP_MILLIS;
                askAt = mayAskAt;
                return;
            }
        }
    }

    public long nextWake() {
        return askAt;
    }
}
