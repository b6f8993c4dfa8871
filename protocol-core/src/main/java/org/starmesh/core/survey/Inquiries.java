package org.starmesh.core.survey;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.naming.NameGossip;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.MalformedException;

/** The surveys and traces that a router has started or takes part in. */
public final class Inquiries {
    /** A busy wave is polled at least this often, which is enough for its timers of a second or more. */
    private static final long TICK_MILLIS = 250;

    /** Longer than a wave lives and than a nonce is good, so that a late or replayed question starts nothing. */
    private static final long REMEMBER_MILLIS = Wave.LIFETIME_MILLIS + 2 * RoutedChannel.NONCE_MILLIS;

    /** How long a wave that has done its part stays, to reply to neighbors that missed something. */
    private static final long LINGER_MILLIS = 15_000;

    private static final long MAX_REPEAT_DELAY_MILLIS = 25_000;
    private static final int MAX_WAVES = 48;

    private final WaveContext here;
    private final RandomGenerator random;
    private final Ration ration;
    private final long routerStartedAt;
    private final Map<Integer, Wave> waves = new LinkedHashMap<>();

    /** When each wave last had something to do. */
    private final Map<Integer, Long> busyAt = new HashMap<>();

    private final Set<Address> wantedTraces = new LinkedHashSet<>();
    private Survey.@Nullable Scope wantedSurvey;
    private @Nullable OwnSurvey ownSurvey;
    private boolean isRepeating;
    private boolean lacksNames;
    private long wakeAt = Router.NEVER;

    public Inquiries(
            RoutingView view,
            Outbox outbox,
            Neighborhood neighborhood,
            NameGossip names,
            Departures departures,
            RandomGenerator random,
            long routerStartedAt) {
        RoutedChannel routed = new RoutedChannel(view, outbox, neighborhood, random);
        WakeUp wakeUp = new WakeUp();
        Courier courier = new Courier(outbox, neighborhood, routed, wakeUp);
        here = new WaveContext(
                view.settings().id(), view, outbox, neighborhood, names, departures, routed, courier, wakeUp);
        this.random = random;
        this.routerStartedAt = routerStartedAt;
        ration = new Ration(random);
    }

    public void startSurvey(Survey.Scope scope) {
        wantedSurvey = wantedSurvey == null || scope.compareTo(wantedSurvey) > 0 ? scope : wantedSurvey;
    }

    public void startTrace(Address destination) {
        wantedTraces.add(destination);
    }

    public void examined(Event.Examined result) {
        for (Wave wave : waves.values()) {
            if (wave instanceof SurveyWave survey) {
                survey.examined(result);
            }
        }
    }

    public void lookedUp(Event.LookedUp found, long now) {
        for (Wave wave : waves.values()) {
            if (wave instanceof TraceWave trace) {
                trace.lookedUp(found, now);
            }
        }
    }

    /** Takes in a message from a neighbor whose link is up. */
    public void receive(RouterId neighbor, Peer peer, WaveMessage message, long now) {
        receive(new Contact(neighbor, peer), message, now);
    }

    /** Takes in a datagram that has crossed routers, once its signature has been checked. */
    public void receiveRouted(RouterId sender, Envelope envelope, List<WaveMessage> messages, long now) {
        if (here.routed().admit(sender, envelope, !messages.isEmpty(), now)) {
            messages.forEach(message -> receive(Contact.routed(sender), message, now));
            if (messages.isEmpty()) {
                waves.values().forEach(wave -> wave.calls.hurry(Contact.routed(sender), now));
            }
        }
    }

    private void receive(Contact from, WaveMessage message, long now) {
        if (message instanceof WaveMessage.Question question
                && !busyAt.containsKey(question.wave())
                && here.courier().isOpen(from, now)) {
            join(from, question, now);
        }
        Wave wave = waves.get(message.wave());
        try {
            if (wave != null) {
                wave.receive(from, message, now);
            }
        } catch (MalformedException malformed) {
            here.outbox().tally().dropped(DropReason.MALFORMED);
        }
    }

    private void join(Contact from, WaveMessage.Question question, long now) {
        if (waves.size() >= MAX_WAVES || !ration.takeRelayed(question.topic(), now)) {
            return;
        }
        if (question.topic() instanceof Topic.Census census) {
            ration.surveyStarted(false, meshSize(now), now);
            add(new SurveyWave(question.wave(), census, null, here, now - routerStartedAt, now));
        } else if (question.topic() instanceof Topic.Path path) {
            add(new TraceWave(question.wave(), path, from, null, here, this::add, now));
        }
    }

    /** Returns false if another wave has the number. */
    private boolean add(Wave wave) {
        here.wakeUp().by(wave.startedAt + 1);
        busyAt.putIfAbsent(wave.id, wave.startedAt);
        return waves.putIfAbsent(wave.id, wave) == null;
    }

    private int unusedNumber() {
        int number = random.nextInt();
        return busyAt.containsKey(number) ? unusedNumber() : number;
    }

    private int meshSize(long now) {
        return here.view().isOnDemand()
                ? here.names().roster(now).size()
                : here.view().routerCount();
    }

    public void poll(long now) {
        startWanted(now);
        for (Wave wave : List.copyOf(waves.values())) {
            if (!wave.isIdle()) {
                wave.poll(now);
                busyAt.put(wave.id, now);
            }
        }
        waves.values()
                .removeIf(wave -> now - busyAt.getOrDefault(wave.id, now) >= LINGER_MILLIS
                        || now - wave.startedAt >= Wave.LIFETIME_MILLIS);
        busyAt.values().removeIf(at -> now - at >= REMEMBER_MILLIS);
        if (ownSurvey != null) {
            concludeSurvey(ownSurvey, now);
        }
        long asked = Math.min(here.wakeUp().take(), now + TICK_MILLIS);
        wakeAt = waves.values().stream().allMatch(Wave::isIdle) ? Router.NEVER : asked;
        if (wantedSurvey != null && ownSurvey == null) {
            wakeAt = Math.min(wakeAt, Math.max(now + 1, ration.surveyAt()));
        }
        if (!wantedTraces.isEmpty()) {
            wakeAt = Math.min(wakeAt, ration.traceAt());
        }
    }

    /** A survey that has lost answers or lacks names is repeated once, if the ration allows that soon. */
    private void concludeSurvey(OwnSurvey survey, long now) {
        Survey result = survey.result();
        if (result == null) {
            return;
        }
        ownSurvey = null;
        lacksNames = survey.hasOutdatedName();
        isRepeating = !isRepeating
                && survey.isWorthRepeating()
                && Math.max(now, ration.surveyAt()) - survey.startedAt < MAX_REPEAT_DELAY_MILLIS;
        if (isRepeating) {
            startSurvey(result.scope());
        } else {
            here.outbox().act(new Action.Surveyed(result));
        }
    }

    private void startWanted(long now) {
        if (wantedSurvey != null && ownSurvey == null && now >= ration.surveyAt()) {
            ration.surveyStarted(true, meshSize(now), now);
            ownSurvey = OwnSurvey.start(unusedNumber(), wantedSurvey, lacksNames, here, now - routerStartedAt, now);
            wantedSurvey = null;
            add(ownSurvey);
        }
        while (!wantedTraces.isEmpty() && ration.takeTrace(now)) {
            Address destination = wantedTraces.iterator().next();
            wantedTraces.remove(destination);
            add(OwnTrace.start(unusedNumber(), destination, here, this::add, now));
        }
    }

    public long nextWake() {
        return wakeAt;
    }
}
