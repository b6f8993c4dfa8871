package org.starmesh.core.stara;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;

/** Sends this router's offers: changed ones in batched broadcasts, and by unicast those that one neighbor lacks. */
final class OfferSender {
    private static final String OFFER = "offer";
    private static final long BATCH_MILLIS = 4;

    private final Destinations destinations;
    private final Floods floods;
    private final OneWayLinks oneWay;
    private final Retransmitter retransmitter;
    private final Outbox outbox;
    private final TokenBucket broadcasts = new TokenBucket(20, 100);
    private long broadcastAt = Router.NEVER;

    OfferSender(
            Destinations destinations, Floods floods, OneWayLinks oneWay, Retransmitter retransmitter, Outbox outbox) {
        this.destinations = destinations;
        this.floods = floods;
        this.oneWay = oneWay;
        this.retransmitter = retransmitter;
        this.outbox = outbox;
        outbox.tally().declareRule(OFFER);
    }

    void sendTo(Peer neighbor, Predicate<Prefix> wanted, long now) {
        inMessages(
                destinations.offers(wanted),
                offers -> retransmitter.unicast(neighbor, new StaraMessage.Offers(offers), now));
    }

    void poll(long now) {
        if (destinations.owesOffers() && broadcastAt == Router.NEVER) {
            broadcastAt = Math.max(now + BATCH_MILLIS, broadcasts.availableAt());
        }
        if (now >= broadcastAt) {
            broadcastAt = Router.NEVER;
            broadcasts.take(now);
            inMessages(destinations.takeOwed(), keys -> {
                floods.broadcast(() -> new StaraMessage.Offers(destinations.offersFor(keys)), now);
                oneWay.offer(keys, now);
            });
        }
    }

    long nextWake() {
        return broadcastAt;
    }

    private <T> void inMessages(List<T> all, Consumer<List<T>> send) {
        for (int from = 0; from < all.size(); from += StaraMessage.MAX_OFFERS) {
            send.accept(all.subList(from, Math.min(all.size(), from + StaraMessage.MAX_OFFERS)));
            outbox.tally().update(OFFER);
        }
    }
}
