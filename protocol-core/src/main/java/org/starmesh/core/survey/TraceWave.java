package org.starmesh.core.survey;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.Trace;
import org.starmesh.core.wire.MalformedException;

/**
 * One router's part in one direction of a trace. It finds its next hop for the packet, passes the question there and
 * pings it. The last router starts a second wave, for the way back, whose answers join its own.
 */
class TraceWave extends Wave {
    private static final long LOOK_UP_MILLIS = 1000;

    /** How long a mode that routes on demand is given to find the route, and how often it is prompted. */
    private static final long SEARCH_MILLIS = 4000;

    private static final long KNOCK_GAP_MILLIS = 500;

    private final Topic.Path packet;
    private final Action.LookUp query;
    private final Predicate<Wave> register;
    private long lookAt;
    private @Nullable Forwarding forwarding;
    private @Nullable Pings pings;
    private @Nullable TraceWave back;
    private boolean hasAnswered;

    /**
     * @param from who passed the question on; null at the root
     * @param register is given the wave for the way back, if that starts here, and says whether its number is free
     */
    TraceWave(
            int id,
            Topic.Path packet,
            @Nullable Contact from,
            @Nullable Sink root,
            WaveContext here,
            Predicate<Wave> register,
            long now) {
        super(id, root, here, now);
        this.packet = packet;
        this.register = register;
        query = new Action.LookUp(
                packet.destination(),
                packet.source(),
                Optional.ofNullable(from).map(Contact::peer).map(Peer::interfaceName));
        // On demand, the kernel's routes lead to the daemon, which alone knows the rest.
        if (here.hasHost() && !here.view().isOnDemand()) {
            here.outbox().act(query);
            lookAt = now + LOOK_UP_MILLIS;
        }
    }

    @Override
    final Topic topic() {
        boolean dictates = forwarding != null && here.view().isSourceRouted();
        return new Topic.Path(
                packet.destination(),
                packet.source(),
                packet.isBack(),
                dictates ? Objects.requireNonNull(forwarding).beyond() : List.of());
    }

    @Override
    final boolean hasAnswered() {
        return hasAnswered && (back == null || back.isComplete());
    }

    final void lookedUp(Event.LookedUp found, long now) {
        if (forwarding == null && found.query().equals(query)) {
            forwarding = Forwarding.byKernel(found, packet, here.view(), now);
        }
    }

    @Override
    final void receive(Contact from, WaveMessage message, long now) throws MalformedException {
        super.receive(from, message, now);
        if (message instanceof WaveMessage.Signal signal) {
            if (signal.kind() == WaveMessage.PING && signal.number() < HopAnswer.MAX_PINGS) {
                here.courier().reply(from, new WaveMessage.Signal(id, WaveMessage.PONG, signal.number()), now);
            } else if (signal.kind() == WaveMessage.PONG && pings != null) {
                pings.receivePong(from, signal.number());
            }
        }
    }

    @Override
    final void work(long now) {
        if (forwarding == null && now >= lookAt) {
            lookUp(now);
        }
        if (forwarding == null || hasAnswered) {
            return;
        }
        takePlace();
        NeighborStatus link = forwarding.link();
        if (link != null) {
            follow(link, forwarding.beyond(), now);
            return;
        }
        String exit = tells() ? forwarding.exit() : "";
        finish(
                new Trace.Hop(
                        here.self(), forwarding.outcome(), Optional.empty(), Optional.empty(), List.of(), 0, 0, exit),
                now);
        if (!packet.isBack()
                && forwarding.outcome() != Trace.Outcome.NO_ROUTE
                && packet.source().isPresent()) {
            Topic.Path reply =
                    new Topic.Path(packet.source().get(), Optional.of(packet.destination()), true, List.of());
            TraceWave returning = new TraceWave(id + 1, reply, null, sink, here, register, now);
            back = register.test(returning) ? returning : null;
        }
    }

    /** Only a packet makes a mode that routes on demand search, so the first router sends one. */
    private void lookUp(long now) {
        Forwarding found = Forwarding.byRouter(packet, here.view(), now);
        boolean maySearch = upstream == null && here.view().isOnDemand() && here.hasHost();
        if (found.outcome() == Trace.Outcome.NO_ROUTE && maySearch && now - startedAt < SEARCH_MILLIS) {
            here.routed().knock(packet.destination());
            lookAt = now + KNOCK_GAP_MILLIS;
        } else {
            forwarding = found;
        }
    }

    private void follow(NeighborStatus chosen, List<RouterId> beyond, long now) {
        Contact next = Contact.over(chosen);
        NeighborStatus link = here.view().links(now).stream()
                .filter(each -> Contact.over(each).equals(next))
                .findFirst()
                .orElse(chosen);
        boolean wasHeard = Readings.wasHeardSince(link, startedAt, now);
        calls.start(next, now);
        if (calls.hasJoined(next)) {
            pings = pings == null ? new Pings(id, next, here, now) : pings;
            if (pings.poll(now)) {
                finish(link, Trace.Outcome.FORWARDS, List.of(), now);
            }
        } else if (!calls.hasGivenUp(next)) {
            if (!wasHeard && calls.isRepeating(next)) {
                here.neighborhood().greet(link.peer(), now);
            }
        } else if (link.state() == NeighborStatus.State.SEND_ONLY) {
            callPast(
                    link,
                    Stream.concat(Stream.of(link.router()), beyond.stream()).toList(),
                    now);
        } else if (wasHeard && link.state() == NeighborStatus.State.UP) {
            callPast(link, beyond, now);
        } else {
            finish(link, Trace.Outcome.FORWARDS_IN_VAIN, List.of(), now);
        }
    }

    /** The neighbor cannot be asked over the link. All the candidates are called at once, and the nearest counts. */
    private void callPast(NeighborStatus link, List<RouterId> candidates, long now) {
        candidates.forEach(router -> calls.start(Contact.routed(router), now));
        List<RouterId> presumed = new ArrayList<>();
        for (RouterId router : candidates) {
            presumed.add(router);
            if (calls.hasJoined(Contact.routed(router))) {
                break;
            } else if (!calls.hasGivenUp(Contact.routed(router))) {
                return;
            }
        }
        presumed.remove(link.router());
        finish(link, Trace.Outcome.FORWARDS, presumed, now);
    }

    private void finish(NeighborStatus link, Trace.Outcome outcome, List<RouterId> presumed, long now) {
        boolean isMute = outcome == Trace.Outcome.FORWARDS && pings == null;
        Pings told = tells() ? pings : null;
        finish(
                new Trace.Hop(
                        here.self(),
                        outcome,
                        Optional.of(link.router()),
                        Optional.of(Readings.of(link, isMute)).filter(_reading -> tells()),
                        presumed,
                        told == null ? 0 : told.sent(),
                        told == null ? 0 : told.pongs(),
                        ""),
                now);
    }

    private void finish(Trace.Hop hop, long now) {
        hasAnswered = true;
        answer(new HopAnswer(here.names().own(), packet.isBack(), hop).bytes(), now);
    }

    /** A router that declines still names its next hop, or it would hide the rest of the path. */
    private boolean tells() {
        return here.answers() || (upstream == null && !packet.isBack());
    }
}
