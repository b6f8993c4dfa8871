package org.starmesh.core.survey;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.starmesh.core.Capacity;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.naming.NameEntry;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;

/** The answers to a survey, at the router that asked. */
final class GatheredAnswers implements Sink {
    private final WaveContext here;
    private final boolean haveNames;
    private final Map<RouterId, Survey.Answer> answers = new TreeMap<>();
    private final Set<RouterId> missing = new TreeSet<>();

    /** The routers that a neighbor saw join the wave, and those that a neighbor found to ignore it. */
    private final Set<RouterId> joined = new HashSet<>();

    private final Set<RouterId> mute = new HashSet<>();
    private boolean hasDecliner;
    private boolean hasOutdatedName;
    private int weight;

    GatheredAnswers(WaveContext here, boolean haveNames) {
        this.here = here;
        this.haveNames = haveNames;
    }

    @Override
    public void add(byte[] bytes, long now) throws MalformedException {
        ByteReader in = new ByteReader(bytes);
        NameEntry name = NameEntry.read(in);
        if (answers.containsKey(name.router())) {
            return;
        }
        Capacity capacity = here.outbox().capacity();
        weight += AnswerCodec.weightOf(bytes);
        if (answers.size() >= capacity.routers() || weight > capacity.topologyLinks()) {
            here.outbox().refuse("answers to a survey", capacity.topologyLinks() + " links", now);
            return;
        }
        Optional<NameEntry> known = haveNames ? Optional.of(name) : here.names().confirm(name, now);
        Survey.Answer answer = AnswerCodec.read(known.orElse(NameEntry.blank(name.router())), in);
        if (haveNames) {
            here.names().learnAtFirstHand(name, now);
        }
        hasOutdatedName |= known.isEmpty();
        hasDecliner |= answer.declines();
        answers.put(answer.router(), answer);
        missing.remove(answer.router());
        for (Survey.LinkReading link : answer.links()) {
            if (link.state().isRoutedOver() && !answers.containsKey(link.neighbor())) {
                missing.add(link.neighbor());
            }
            if (link.state() == NeighborStatus.State.UP) {
                (link.isMute() ? mute : joined).add(link.neighbor());
            }
        }
    }

    /** The routers without an answer that are at the far end of a live link. */
    Set<RouterId> missing() {
        return missing;
    }

    /** Whether every router has answered. One that declines does not say who its neighbors are. */
    boolean isWhole() {
        return missing.isEmpty() && !hasDecliner;
    }

    boolean hasOutdatedName() {
        return hasOutdatedName;
    }

    /** False if the router has answered, or the question has reached it over a link. */
    boolean isWorthCalling(RouterId router) {
        return !answers.containsKey(router) && !mute.contains(router) && !joined.contains(router);
    }

    /** Whether the question may have stopped at some router, so that others lie unasked behind it. */
    boolean hasGap() {
        return hasDecliner || !joined.containsAll(missing);
    }

    /** Whether a router has joined the wave, and its answer has not arrived. */
    boolean lacksAnswerOfJoined() {
        return missing.stream().anyMatch(joined::contains);
    }

    /** @param expected routers that should have answered, beside those that the answers name */
    Survey toSurvey(Survey.Scope scope, long durationMillis, Stream<RouterId> expected) {
        Set<RouterId> silent = new TreeSet<>(missing);
        expected.forEach(silent::add);
        Map<List<RouterId>, Integer> deliveries = new HashMap<>();
        for (Survey.Answer answer : answers.values()) {
            answer.links()
                    .forEach(link -> deliveries.put(List.of(link.neighbor(), answer.router()), link.deliveryIn()));
            answer.departures().stream()
                    .filter(departure -> departure.reason().isEmpty())
                    .forEach(departure -> silent.add(departure.link().neighbor()));
        }
        silent.removeAll(answers.keySet());
        return new Survey(
                scope,
                durationMillis,
                answers.values().stream()
                        .map(answer -> completed(answer, deliveries))
                        .toList(),
                List.copyOf(silent));
    }

    /** Fills in the deliveries that a router has left to its neighbors to tell. */
    private static Survey.Answer completed(Survey.Answer answer, Map<List<RouterId>, Integer> deliveries) {
        List<Survey.LinkReading> links = new ArrayList<>();
        for (Survey.LinkReading link : answer.links()) {
            Integer out =
                    link.deliveryOut().isPresent() ? null : deliveries.get(List.of(answer.router(), link.neighbor()));
            links.add(out == null ? link : Readings.withDeliveryOut(link, OptionalInt.of(out)));
        }
        return new Survey.Answer(
                answer.router(),
                answer.nameplate(),
                answer.declines(),
                answer.isGateway(),
                answer.address(),
                answer.uptimeMinutes(),
                answer.problems(),
                List.copyOf(links),
                answer.departures());
    }
}
