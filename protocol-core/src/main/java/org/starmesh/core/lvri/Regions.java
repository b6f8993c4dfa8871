package org.starmesh.core.lvri;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.PrefixSet;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.sorted.SortedList;

/**
 * Sends and relays mesh requests and mesh announcements. They label the routers, and so decide which are in a region.
 */
final class Regions {
    private static final String REQUEST = "mesh_request";
    private static final String ANNOUNCEMENT = "mesh_announcement";

    private static final int MAX_ROUNDS = 2048;
    private static final long ROUND_MILLIS = 5000;

    /**
     * A request is delayed in proportion to its link's cost, so that the lowest label tends to arrive first and few
     * requests are sent twice.
     */
    private static final long MILLIS_PER_RADIO_HOP = 8;

    private static final long MAX_WAIT_MILLIS = 60;
    private static final long ANSWER_WAIT_MILLIS = 15;

    /** One request and its announcements, as they pass this router. */
    private static final class Round {
        final long startedAt;
        /** For each destination, the lowest D-label that has been announced from here. */
        final Map<RouterId, Integer> announced = new HashMap<>();

        int sourceLabel;
        RouterId predecessor;

        /** Whether the request is waiting to be passed on. */
        boolean requestWaiting;

        /** This router has answered, or has passed on a request inside a region. Each is done only once. */
        boolean handled;

        Round(int sourceLabel, RouterId predecessor, long now) {
            this.sourceLabel = sourceLabel;
            this.predecessor = predecessor;
            startedAt = now;
        }
    }

    private final RouterId self;
    private final Membership membership;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final Retransmitter retransmitter;
    private final DestinationLabels labels = new DestinationLabels();
    private final Map<LvriMessage.Id, Round> rounds = new LinkedHashMap<>();
    /** When each source last asked for this router. */
    private final Map<RouterId, Long> soughtAt = new HashMap<>();

    private Settings settings;
    private PrefixSet own = PrefixSet.EMPTY;
    private int requests;
    private int sequence;

    Regions(
            Settings settings,
            Membership membership,
            Retransmitter retransmitter,
            Outbox outbox,
            Neighborhood neighborhood,
            RandomGenerator random) {
        self = settings.id();
        this.settings = settings;
        this.membership = membership;
        this.retransmitter = retransmitter;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        requests = random.nextInt();
        outbox.tally().declareRule(REQUEST);
        outbox.tally().declareRule(ANNOUNCEMENT);
    }

    void configure(Settings changed) {
        settings = changed;
    }

    void announce(SortedList<Prefix> prefixes) {
        own = new PrefixSet(prefixes);
    }

    boolean announces(Address address) {
        return own.answers(SearchTarget.anyFor(address));
    }

    /** Whether the source is keeping a region with this router alive. */
    boolean isRenewedBy(RouterId source, long now) {
        return now - soughtAt.getOrDefault(source, -Router.NEVER) < membership.lifetimeMillis() / 2;
    }

    int maxHops() {
        return (int) settings.get(Constant.LVRI_MAX_HOPS);
    }

    /** Sends a mesh request. If a destination is given, the request stays inside that destination's region. */
    void request(SearchTarget target, int hops, boolean anyoneMayAnswer, @Nullable RouterId destination, long now) {
        LvriMessage.Id id = new LvriMessage.Id(self, ++requests & 0xffff);
        DestinationLabels.Label label = destination == null ? null : labels.of(destination, target);
        LvriMessage.Bounds bounds = destination == null
                ? null
                : new LvriMessage.Bounds(destination, label == null ? 0 : bound(label.value()), self);
        Round round = open(id, 0, self, now);
        if (round != null) {
            pass(new LvriMessage.MeshRequest(id, target, 0, hops, anyoneMayAnswer, bounds), round, 0, now);
        }
    }

    void receive(Adjacency from, LvriMessage.MeshRequest request, long now) {
        int hop = costs().of(from, request);
        int label = LabelCosts.sum(request.sourceLabel(), hop);
        Round round = rounds.get(request.id());
        boolean improves = round == null || label < round.sourceLabel;
        round = round != null ? round : open(request.id(), label, from.router(), now);
        if (round == null || request.id().source().equals(self)) {
            return;
        }
        if (improves) {
            round.sourceLabel = label;
            round.predecessor = from.router();
        }
        LvriMessage.Bounds bounds = request.bounds();
        Prefix prefix = own.longestMatch(request.target());
        if (prefix != null && (bounds == null || bounds.destination().equals(self))) {
            answerAsDestination(request.id(), prefix, round, now);
            if (bounds != null || request.target().isSettledBy(prefix)) {
                return;
            }
        } else if (request.anyoneMayAnswer() && answerFromLabel(request, round, now)) {
            return;
        }
        boolean named = bounds != null && bounds.successor().equals(self) && !round.handled;
        if (request.hops() > 1 && (named || (improves && isWithin(request, round)))) {
            round.handled |= bounds != null;
            int cost = hop == Cost.LINK_LIMIT.value() ? hop : from.cost().value();
            long wait = Math.min(MAX_WAIT_MILLIS, MILLIS_PER_RADIO_HOP * cost / Cost.RADIO_HOP.value());
            pass(request.withOneHopLess(), round, wait, now);
        }
    }

    private boolean isWithin(LvriMessage.MeshRequest request, Round round) {
        LvriMessage.Bounds bounds = request.bounds();
        DestinationLabels.Label label = bounds == null ? null : labels.of(bounds.destination(), request.target());
        return bounds == null || (label != null && round.sourceLabel + label.value() <= bounds.interest());
    }

    /** The label is read as the request leaves, so one that improves meanwhile costs no second broadcast. */
    private void pass(LvriMessage.MeshRequest request, Round round, long waitMillis, long now) {
        if (!round.requestWaiting) {
            round.requestWaiting = retransmitter.broadcastBy(
                    at -> {
                        round.requestWaiting = false;
                        send(request.with(round.sourceLabel, onward(request)), REQUEST, at);
                    },
                    waitMillis,
                    now);
        }
    }

    private LvriMessage.@Nullable Bounds onward(LvriMessage.MeshRequest request) {
        LvriMessage.Bounds bounds = request.bounds();
        if (bounds == null) {
            return null;
        }
        DestinationLabels.Label label = labels.of(bounds.destination(), request.target());
        RouterId successor = membership
                .partnerTowards(bounds.destination(), request.target())
                .map(Adjacency::router)
                .orElse(label == null ? self : label.successor());
        return new LvriMessage.Bounds(bounds.destination(), bounds.interest(), successor);
    }

    private void answerAsDestination(LvriMessage.Id id, Prefix prefix, Round round, long now) {
        if (!round.handled) {
            round.handled = true;
            soughtAt.put(id.source(), now);
            answer(id, new LvriMessage.Destination(self, prefix, ++sequence & 0xffff), 0, round, now);
        }
    }

    /** A router in a region, or in the zone around it, answers for the destination. */
    private boolean answerFromLabel(LvriMessage.MeshRequest request, Round round, long now) {
        Optional<DestinationLabels.Label> known = labels.answering(request.target())
                .filter(label -> membership.isMember(label.successor()) && costs().accepts(label.destination()))
                .min(Comparator.comparingInt(DestinationLabels.Label::value))
                .filter(label -> !label.successor().equals(round.predecessor));
        if (known.isPresent() && !round.handled) {
            round.handled = true;
            answer(request.id(), known.get().destination(), known.get().value(), round, now);
        }
        return known.isPresent();
    }

    private void answer(LvriMessage.Id id, LvriMessage.Destination destination, int label, Round round, long now) {
        membership.join(now);
        round.announced.put(destination.router(), label);
        boolean cached = !destination.router().equals(self);
        retransmitter.broadcastBy(
                at -> send(
                        new LvriMessage.MeshAnnouncement(
                                id,
                                destination,
                                cached,
                                label,
                                round.sourceLabel,
                                bound(label + round.sourceLabel),
                                round.predecessor),
                        ANNOUNCEMENT,
                        at),
                ANSWER_WAIT_MILLIS,
                now);
    }

    /**
     * Takes in an announcement. Returns whether it is the first answer, or a better one, to a request of this router's
     * own.
     */
    boolean receive(Adjacency from, LvriMessage.MeshAnnouncement heard, long now) {
        RouterId destination = heard.destination().router();
        if (destination.equals(self)) {
            return false;
        }
        int hop = costs().of(from, heard.destination());
        DestinationLabels.Label label = labels.offer(
                new DestinationLabels.Label(
                        heard.destination(), LabelCosts.sum(heard.destinationLabel(), hop), from.router(), now),
                heard.cached());
        Round round = rounds.get(heard.answers());
        round = round != null
                ? round
                : open(heard.answers(), LabelCosts.sum(heard.sourceLabel(), hop), from.router(), now);
        if (label == null || round == null) {
            return false;
        }
        boolean isSource = heard.answers().source().equals(self);
        boolean inside =
                isSource || heard.predecessor().equals(self) || round.sourceLabel + label.value() <= heard.bound();
        if (inside && label.value() < round.announced.getOrDefault(destination, Integer.MAX_VALUE)) {
            round.announced.put(destination, label.value());
            membership.join(now);

            LvriMessage onward = heard.with(label.value(), round.sourceLabel, round.predecessor);
            retransmitter.broadcastBy(at -> send(onward, ANNOUNCEMENT, at), 0, now);
            return isSource;
        }
        return false;
    }

    private @Nullable Round open(LvriMessage.Id id, int sourceLabel, RouterId predecessor, long now) {
        age(now);
        if (rounds.size() >= MAX_ROUNDS) {
            outbox.refuse("a mesh request", MAX_ROUNDS + " requests at a time", now);
            return null;
        }
        Round round = new Round(sourceLabel, predecessor, now);
        rounds.put(id, round);
        return round;
    }

    void age(long now) {
        for (Iterator<Round> oldest = rounds.values().iterator();
                oldest.hasNext() && now - oldest.next().startedAt >= ROUND_MILLIS; ) {
            oldest.remove();
        }
        soughtAt.values().removeIf(at -> now - at >= membership.lifetimeMillis());
        labels.forgetOlderThan(now - membership.lifetimeMillis());
    }

    private int bound(int distance) {
        return (int) Math.min(LvriMessage.MAX_LABEL, distance + settings.get(Constant.LVRI_DELTA));
    }

    private LabelCosts costs() {
        return new LabelCosts(settings, labels);
    }

    private void send(LvriMessage message, String rule, long now) {
        neighborhood.broadcastOnce(List.of(message), now);
        outbox.tally().update(rule);
    }
}
