package org.starmesh.core.demand;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.random.RandomGenerator;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.wire.Message;

/**
 * Sends messages that are never acknowledged. Broadcasts are jittered, and a message is sent up to four times where the
 * measured loss calls for it.
 */
public final class Retransmitter {
    private static final double ACCEPTED_LOSS = 0.05;
    private static final int MAX_TRIES = 4;
    private static final long JITTER_MILLIS = 8;
    private static final long REPEAT_MILLIS = 20;

    /** One transmission. */
    public interface Sending {
        void send(long now);
    }

    private record Planned(long at, long order, Sending sending) {}

    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final RandomGenerator random;
    private final TokenBucket allowance = new TokenBucket(512, 10);
    private final PriorityQueue<Planned> planned =
            new PriorityQueue<>(Comparator.comparingLong(Planned::at).thenComparingLong(Planned::order));
    private long planCount;

    public Retransmitter(Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        this.random = random;
    }

    public void broadcast(Message message, long now) {
        broadcastBy(at -> neighborhood.broadcastOnce(List.of(message), at), 0, now);
    }

    /** Schedules a broadcast that is composed anew at each try. Returns false if the rate limit refuses it. */
    public boolean broadcastBy(Sending sending, long delayMillis, long now) {
        return plan(sending, neighborhood.worstDelivery(), now + delayMillis + random.nextLong(JITTER_MILLIS), now);
    }

    public void unicast(Peer to, Message message, long now) {
        plan(_at -> outbox.unicast(to, message), neighborhood.deliveryTo(to), now, now);
    }

    private boolean plan(Sending sending, double delivery, long firstAt, long now) {
        if (!allowance.take(now)) {
            outbox.refuse("to pass on a search", "100 searches and answers a second", now);
            return false;
        }
        long at = firstAt;
        double loss = 1;
        for (int tries = 0; tries < MAX_TRIES && loss > ACCEPTED_LOSS; tries++) {
            planned.add(new Planned(at, planCount++, sending));
            at += REPEAT_MILLIS + random.nextLong(REPEAT_MILLIS);
            loss *= 1 - delivery;
        }
        return true;
    }

    public void poll(long now) {
        while (now >= nextWake()) {
            planned.remove().sending().send(now);
        }
    }

    public long nextWake() {
        return planned.isEmpty() ? Router.NEVER : planned.element().at();
    }
}
