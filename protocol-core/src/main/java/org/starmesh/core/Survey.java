package org.starmesh.core;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;

/**
 * What the routers of the mesh said of themselves when this one asked. See {@link Event.StartSurvey}.
 *
 * @param answers one for each router that answered, this one included, ordered by id
 * @param silent the routers that seem to be in the mesh and gave no answer, ordered by id
 */
public record Survey(Scope scope, long durationMillis, List<Answer> answers, List<RouterId> silent) {
    /**
     * The links that work, each direction by itself, as the router at its start measures it. A link counts only if its
     * far end vouches for it too, unless that end gave no account, or the link is known to work one way.
     */
    public List<DirectedReading> liveLinks() {
        Set<RouterId> accounted = new HashSet<>();
        Map<List<RouterId>, List<LinkReading>> readings = new HashMap<>();
        for (Answer answer : answers) {
            if (!answer.declines()) {
                accounted.add(answer.router());
            }
            for (LinkReading link : answer.links()) {
                readings.computeIfAbsent(List.of(answer.router(), link.neighbor()), _ends -> new ArrayList<>())
                        .add(link);
            }
        }
        List<DirectedReading> live = new ArrayList<>();
        for (Answer answer : answers) {
            for (LinkReading link : answer.links()) {
                boolean works = accounted.contains(link.neighbor())
                        ? readings.getOrDefault(List.of(link.neighbor(), answer.router()), List.of()).stream()
                                .anyMatch(link::pairsWith)
                        : link.isAccepted() && link.wasHeard();
                if (works || link.state() == NeighborStatus.State.SEND_ONLY) {
                    live.add(new DirectedReading(answer.router(), link));
                }
            }
        }
        return live;
    }

    /** A link, and the router that measured it. */
    public record DirectedReading(RouterId from, LinkReading link) {}

    /** How much is asked. Each scope includes those before it. */
    public enum Scope {
        /** Each router's links, and the kinds of problem that its host knows of at once. */
        LINKS,
        /** Also the neighbors that each router lost before the survey. */
        HISTORY,
        /** Also a full examination by each host, with the problems in words. */
        PROBLEMS
    }

    /**
     * One router's account of itself.
     *
     * @param declines if so, nothing but the id is told
     * @param isGateway whether it announces a default route
     * @param address one of its own that it announces; its id, where that is one
     * @param problems empty if its host did not examine it in time
     */
    public record Answer(
            RouterId router,
            Nameplate nameplate,
            boolean declines,
            boolean isGateway,
            Optional<Address> address,
            long uptimeMinutes,
            Optional<List<Problem>> problems,
            List<LinkReading> links,
            List<Departure> departures) {}

    /**
     * One end's measurements of a link. A link that is up is listed only if the neighbor was heard during the survey.
     * One that is on standby or one-way is listed if it delivers a third or more, with the cost that it would have.
     *
     * @param isMute whether the neighbor ignored the question, as a released router does; unless the link is up, whether it was
     *     not heard during the survey
     * @param deliveryIn the share of the neighbor's broadcasts that arrive, in hundredths
     * @param deliveryOut the same for the other direction
     * @param bitsPerSecond to two significant digits
     */
    public record LinkReading(
            RouterId neighbor,
            LinkType type,
            NeighborStatus.State state,
            boolean isMute,
            Optional<Cost> cost,
            int deliveryIn,
            OptionalInt deliveryOut,
            OptionalLong bitsPerSecond,
            OptionalLong roundTripMillis,
            OptionalInt signalDbm) {
        /**
         * One end may still be in its handshake, if it has heard the other. Links on standby are not called, so there
         * it is enough that one end was heard.
         */
        private boolean pairsWith(LinkReading reverse) {
            if (isAccepted() && reverse.isAccepted()) {
                return wasHeard() || reverse.wasHeard();
            }
            LinkReading pending = isAccepted() ? reverse : this;
            return (isAccepted() || reverse.isAccepted())
                    && pending.state == NeighborStatus.State.ONE_WAY
                    && wasHeard()
                    && reverse.wasHeard();
        }

        private boolean isAccepted() {
            return state == NeighborStatus.State.UP || state == NeighborStatus.State.STANDBY;
        }

        private boolean wasHeard() {
            return state == NeighborStatus.State.UP || !isMute;
        }
    }

    /**
     * A neighbor that was lost, and has not come back.
     *
     * @param link the last measurements
     * @param reason empty if the link has not been given up yet, but the neighbor was not heard during the survey
     */
    public record Departure(LinkReading link, long silentSeconds, Optional<DownReason> reason) {}

    /**
     * Something that a host finds wrong with its node. The texts come from the network, and are not safe to print as
     * they are.
     *
     * @param text empty, like the remedy, unless the scope is {@link Scope#PROBLEMS}
     */
    public record Problem(String kind, String text, String remedy) {}
}
