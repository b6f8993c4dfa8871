package org.starmesh.core.survey;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** Carries a wave's messages to a contact of either kind, and knows how much and how fast it may. */
final class Courier {
    /** A datagram's headers and signature, and the whole of its reply. */
    private static final int OVERHEAD_BYTES = 160;

    /** How often a message that waits for the budget is tried. */
    private static final long ASK_AGAIN_MILLIS = 25;

    /** The least MTU of IPv6, which a path of unknown links is assumed to have. */
    private static final int ROUTED_MTU = 1280;

    /** Every hop repeats all the answers that cross it, so few hops matter more here than they do to routing. */
    private static final int HOP_COST = 48;

    static final long MIN_PATIENCE_MILLIS = 80;
    private static final long ROUTED_PATIENCE_MILLIS = 250;

    private static final long DOUBT_MILLIS = 60_000;

    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final RoutedChannel routed;
    private final WakeUp wakeUp;
    private final Map<Contact, Long> doubtedUntil = new HashMap<>();
    private final IdentityHashMap<Budget, Long> reservedUntil = new IdentityHashMap<>();
    private @Nullable Peer timedPeer;
    private long timedBitsPerSecond;

    Courier(Outbox outbox, Neighborhood neighborhood, RoutedChannel routed, WakeUp wakeUp) {
        this.wakeUp = wakeUp;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        this.routed = routed;
    }

    /** Sends a message that calls for a reply, and pays for both. {@link #mayPost} must have allowed it. */
    void post(Contact to, WaveMessage message, long now) {
        if (!to.isRouted()) {
            int bytes = Message.sizeOf(List.of(message));
            budgetTo(to).ifPresent(budget -> budget.spend(charge(to, bytes, budget)));
        }
        reply(to, message, now);
    }

    /** On a link a reply goes at once and is free, or the many children of a hub would run it into debt. */
    void reply(Contact to, WaveMessage message, long now) {
        Peer peer = to.peer();
        if (peer == null) {
            routed.send(to.router(), List.of(message), now);
        } else {
            outbox.unicastPaced(peer, message);
        }
    }

    boolean hasBudget(Contact to) {
        return budgetTo(to).isPresent();
    }

    boolean isOpen(Contact to, long now) {
        Peer peer = to.peer();
        return hasBudget(to)
                && (peer == null ? routed.addressOf(to.router(), now) : neighborhood.adjacencyAt(peer, now)) != null;
    }

    /**
     * Whether a message with this much content can go now, and leave no debt for routing to wait for. Empty messages
     * give way to answers that are waiting, or they would spend the budget before it ever sufficed for those.
     */
    boolean mayPost(Contact to, int bytes, long now) {
        Budget budget = budgetTo(to).orElse(null);
        boolean mayGo = budget != null
                && (bytes > 0 || now >= reservedUntil.getOrDefault(budget, 0L))
                && budget.spareBytes() >= Math.min(charge(to, bytes, budget), budget.maxSpareBytes());
        if (!mayGo) {
            wakeUp.by(now + ASK_AGAIN_MILLIS);
            if (budget != null && bytes > 0) {
                reservedUntil.values().removeIf(until -> until <= now);
                reservedUntil.put(budget, now + 2 * ASK_AGAIN_MILLIS);
            }
        }
        return mayGo;
    }

    private int charge(Contact to, int bytes, Budget budget) {
        Peer peer = to.peer();
        return OVERHEAD_BYTES + budget.chargeFor(bytes, peer == null ? 0 : speedTo(peer));
    }

    private long speedTo(Peer peer) {
        long sensed = neighborhood.bitsPerSecondTo(peer);
        return sensed == 0 && peer.equals(timedPeer) ? timedBitsPerSecond : sensed;
    }

    /** A message's acknowledgment sets a lower bound for the speed of a link that link sensing has not measured. */
    void timed(Contact to, int bytes, long millis) {
        timedPeer = to.peer();
        timedBitsPerSecond = 8000L * bytes / (millis + 1);
    }

    /** The most content for one message to an open contact. */
    int roomBytes(Contact to, long now) {
        Peer peer = to.peer();
        int fits = peer == null
                ? DatagramSize.room(ROUTED_MTU)
                : Objects.requireNonNull(neighborhood.adjacencyAt(peer, now)).roomBytes();
        Budget budget = budgetTo(to).orElseThrow();
        int affordable = budget.maxSpareBytes() - OVERHEAD_BYTES;
        return (int) Math.min(fits, (long) fits * affordable / (charge(to, fits, budget) - OVERHEAD_BYTES));
    }

    /**
     * How long the reply to a message with this much content may take, from an open contact. Link sensing's round trip
     * remembers every delay for long, so it counts only where data may be queued ahead of the message.
     */
    long patienceMillis(Contact to, int bytes, long now) {
        Budget budget = budgetTo(to).orElseThrow();
        Peer peer = to.peer();
        long roundTrip = ROUTED_PATIENCE_MILLIS;
        if (peer != null) {
            LinkTiming timing = neighborhood.timingOf(peer);
            long usual = neighborhood.carriesData(peer, now) ? timing.roundTripMillis() : timing.minRoundTripMillis();
            roundTrip = Math.max(MIN_PATIENCE_MILLIS, 2 * usual);
        }
        return roundTrip + budget.spreadMillis() + 2 * budget.airtimeMillis(bytes + OVERHEAD_BYTES);
    }

    /** The contact may no longer hear us. Link sensing takes far longer to find that out on an idle link. */
    void doubt(Contact contact, long now) {
        doubtedUntil.values().removeIf(until -> until <= now);
        doubtedUntil.put(contact, now + DOUBT_MILLIS);
    }

    boolean isInDoubt(Contact contact, long now) {
        return now < doubtedUntil.getOrDefault(contact, 0L);
    }

    /** What the way through this contact adds to a rank. */
    int costTo(Contact to, long now) {
        Peer peer = to.peer();
        Adjacency neighbor = peer == null ? null : neighborhood.adjacencyAt(peer, now);
        return HOP_COST + (neighbor == null || isInDoubt(to, now) ? Cost.LINK_LIMIT : neighbor.cost()).value();
    }

    private Optional<Budget> budgetTo(Contact to) {
        Peer peer = to.peer();
        return peer == null ? routed.budgetTo(to.router()) : outbox.budgetOn(peer.interfaceName());
    }
}
