package org.starmesh.core.stara;

import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.starmesh.core.Action;
import org.starmesh.core.Constant;
import org.starmesh.core.DropReason;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.PrefixTable;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;

/**
 * Measures the delay through each next hop, for the destinations that have traffic and several next hops, and adapts
 * the shares. A round is one step of the shares and one probe through each next hop.
 */
final class DelayProber {
    private static final String PROBE = "delay_probe";

    private static final long LOST_MILLIS = 3000;

    /** Clocks count milliseconds, so less than this is noise. */
    private static final double NOISE_MILLIS = 3;

    /** The longest gap between rounds, in probe intervals. It is reached while the delays stay equal and steady. */
    private static final int MAX_GAP_INTERVALS = 16;

    private static final int ROUNDS_PER_UNUSED_PROBE = 4;

    /**
     * Rounds run in batches, since each batch makes the router rebuild its routes and the host reset its watches,
     * however few routes it is for.
     */
    private static final int BATCHES_PER_INTERVAL = 4;

    private record Outstanding(Destination destination, RouterId nextHop, long sentAt) {}

    /** The probing of one route. */
    private static final class Schedule {
        long dueAt;
        long gapMillis;
        int rounds;
        boolean hadTraffic;
    }

    private final RouterId self;
    private final Destinations destinations;
    private final OneWayLinks oneWay;
    private final Floods floods;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final int clock;
    private final TokenBucket ownRounds = new TokenBucket(100, 20);
    private final TokenBucket passedOn = new TokenBucket(1000, 1);
    private final Map<Integer, Outstanding> outstanding = new LinkedHashMap<>();
    private final Map<Prefix, Schedule> schedules = new TreeMap<>();
    private Settings settings;
    private long nextBatchAt;

    DelayProber(
            Settings settings,
            Destinations destinations,
            OneWayLinks oneWay,
            Floods floods,
            Outbox outbox,
            RandomGenerator random) {
        self = settings.id();
        this.settings = settings;
        this.destinations = destinations;
        this.oneWay = oneWay;
        this.floods = floods;
        this.outbox = outbox;
        this.random = random;
        clock = random.nextInt(1 << 16);
        outbox.tally().declareRule(PROBE);
    }

    void configure(Settings changed) {
        settings = changed;
    }

    void trafficSeen(Prefix prefix) {
        schedules.computeIfAbsent(prefix, _prefix -> new Schedule()).hadTraffic = true;
    }

    /**
     * Runs the rounds that are due, for the routes that have carried a packet since their last round. Returns whether
     * any share may have moved.
     */
    boolean poll(PrefixTable<Destination> routes, Set<Prefix> inUse, long now) {
        for (Iterator<Outstanding> oldest = outstanding.values().iterator(); oldest.hasNext(); oldest.remove()) {
            Outstanding probe = oldest.next();
            if (now - probe.sentAt() < LOST_MILLIS) {
                break;
            }
            probe.destination().shares.lost(probe.nextHop());
        }
        if (now < nextWake()) {
            return false;
        }
        nextBatchAt = now + interval() / BATCHES_PER_INTERVAL;
        schedules.keySet().retainAll(inUse);
        List<Map.Entry<Prefix, Schedule>> longestDueFirst = schedules.entrySet().stream()
                .filter(each -> each.getValue().hadTraffic && now >= each.getValue().dueAt)
                .sorted(Comparator.comparingLong(each -> each.getValue().dueAt))
                .toList();
        boolean moved = false;
        for (Map.Entry<Prefix, Schedule> each : longestDueFirst) {
            Schedule schedule = each.getValue();
            Destination destination = routes.get(each.getKey());
            if (destination == null || destination.shares.nextHops().size() < 2) {
                schedule.dueAt = now + MAX_GAP_INTERVALS * interval();
            } else if (now < affordableAt(destination)) {
                schedule.dueAt = affordableAt(destination);
                continue;
            } else if (ownRounds.take(now)) {
                probe(destination, schedule, now);
                moved = true;
            } else {
                // No probe may go now, so the shares stay as they are too. Otherwise they would go on moving by an
                // outdated difference in delay.
                continue;
            }
            schedule.hadTraffic = false;
            outbox.act(new Action.WatchRoute(each.getKey()));
        }
        return moved;
    }

    /** The time at which every interface that a round would use has budget again. */
    private long affordableAt(Destination destination) {
        return destination.shares.nextHops().stream()
                .flatMap(nextHop -> outbox.budgetOn(peerOf(nextHop).interfaceName()).stream())
                .mapToLong(Budget::freeAt)
                .max()
                .orElse(0);
    }

    private void probe(Destination destination, Schedule schedule, long now) {
        double imbalance = destination.shares.adapt(settings.get(Constant.STARA_STEP) / 1e6);
        schedule.gapMillis = imbalance > NOISE_MILLIS
                ? interval()
                : Math.min(MAX_GAP_INTERVALS * interval(), Math.max(interval(), 3 * schedule.gapMillis / 2));
        schedule.dueAt = now + schedule.gapMillis - random.nextLong(schedule.gapMillis / 4);
        boolean unusedToo = schedule.rounds++ % ROUNDS_PER_UNUSED_PROBE == 0;
        for (RouterId nextHop : destination.shares.nextHops()) {
            if (unusedToo || destination.shares.isUsed(nextHop)) {
                int number = random.nextInt();
                outstanding.put(number, new Outstanding(destination, nextHop, now));
                send(new DelayProbe(number, destination.key, List.of(self)), nextHop);
                outbox.tally().update(PROBE);
            }
        }
    }

    void receive(DelayProbe probe, long now) {
        Destination destination = destinations.get(probe.key());
        if (destination == null || probe.path().contains(self)) {
            return;
        }
        if (!passedOn.take(now)) {
            outbox.tally().dropped(DropReason.LIMIT);
            return;
        }
        destination.activeAt = now;
        if (probe.key().announcer().equals(self)) {
            sendBack(
                    new StaraMessage.Acknowledgement(probe.number(), clock, (int) now, floods.start(0), probe.path()),
                    probe.path(),
                    now);
        } else if (destination.isReachable() && probe.path().size() < DelayProbe.MAX_HOPS) {
            send(probe.after(self), destination.shares.choose(random));
        }
    }

    private void send(DelayProbe probe, RouterId nextHop) {
        outbox.sendAsData(peerOf(nextHop), probe.encode());
    }

    private Peer peerOf(RouterId nextHop) {
        return Objects.requireNonNull(destinations.links().get(nextHop)).peer();
    }

    void receive(StaraMessage.Acknowledgement answer, long now) {
        List<RouterId> path = answer.path();
        if (answer.flood().hops() > 0 && !floods.markSeen(answer.flood(), now)) {
            return;
        }
        if (path.get(0).equals(self)) {
            measure(answer, now);
        } else if (path.get(path.size() - 1).equals(self)) {
            sendBack(answer, path.subList(0, path.size() - 1), now);
        } else {
            floods.relay(answer.flood(), onward -> answer.with(onward, path), now);
        }
    }

    /**
     * Sends the acknowledgement one hop back, as a control datagram, which has priority over data. If the probe came
     * over a one-way link, it takes a bounded flood instead.
     */
    private void sendBack(StaraMessage.Acknowledgement answer, List<RouterId> path, long now) {
        OutLink back = destinations.links().get(path.get(path.size() - 1));
        StaraMessage onward = answer.with(floods.start(back == null ? oneWay.hops() : 0), path);
        if (back == null) {
            floods.broadcast(() -> onward, now);
        } else {
            outbox.unicast(back.peer(), onward);
        }
    }

    private void measure(StaraMessage.Acknowledgement answer, long now) {
        Outstanding probe = outstanding.remove(answer.probe());
        if (probe == null) {
            return;
        }
        double memory = settings.get(Constant.STARA_FORGETTING_PERCENT) / 100.0;
        double surprise = probe.destination()
                .shares
                .sample(probe.nextHop(), answer.clock(), answer.arrivedAt() - (int) probe.sentAt(), memory);
        Schedule schedule = schedules.get(probe.destination().key.prefix());
        if (schedule != null && surprise > NOISE_MILLIS) {
            schedule.gapMillis = 0;
            schedule.dueAt = Math.min(schedule.dueAt, now + interval());
        }
    }

    private long interval() {
        return settings.get(Constant.STARA_PROBE_INTERVAL);
    }

    long nextWake() {
        return schedules.values().stream()
                .filter(schedule -> schedule.hadTraffic)
                .mapToLong(schedule -> Math.max(schedule.dueAt, nextBatchAt))
                .min()
                .orElse(Router.NEVER);
    }
}
