package org.starmesh.core.exchange;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.starmesh.core.DropReason;
import org.starmesh.core.Mismatch;
import org.starmesh.core.PacketType;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Limits;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Gives each neighbor this router's report, and keeps a current copy of each neighbor's. */
public final class ReportExchange<R> {
    /** The names under which updates that are not a new report are counted. */
    private static final String NEW_NEIGHBOR = "new_neighbor";

    private static final String REQUEST = "request";

    private static final int ANSWER_BURST = 64;
    private static final long ANSWER_GAP_MILLIS = 20;

    private final class Partner {
        final TokenBucket answers = new TokenBucket(ANSWER_BURST, ANSWER_GAP_MILLIS);
        /** An outdated path can look like a loop for as long as data flows, so this is kept slow. */
        final TokenBucket resynchronizations = new TokenBucket(3, 10_000);

        Adjacency adjacency;
        ReportSubscriber<R> subscriber;

        Partner(Adjacency adjacency, ReportSubscriber<R> subscriber) {
            this.adjacency = adjacency;
            this.subscriber = subscriber;
        }
    }

    private final ReportFormat<R> format;
    private final ReportPublisher<R> publisher;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Map<RouterId, Partner> partners = new TreeMap<>();

    public ReportExchange(RouterId self, ReportFormat<R> format, Outbox outbox, RandomGenerator random) {
        this.format = format;
        this.outbox = outbox;
        this.random = random;
        publisher = new ReportPublisher<>(self, format);
        outbox.tally().declareRule(NEW_NEIGHBOR);
        outbox.tally().declareRule(REQUEST);
    }

    public ReportPublisher<R> publisher() {
        return publisher;
    }

    public void follow(Map<RouterId, Adjacency> adjacencies, long now) {
        partners.keySet().retainAll(adjacencies.keySet());
        adjacencies.forEach((id, adjacency) -> {
            Partner partner = partners.get(id);
            if (partner == null) {
                partners.put(id, new Partner(adjacency, welcome(adjacency, now)));
                return;
            }
            if (partner.adjacency.session() != adjacency.session()) {
                partner.subscriber = welcome(adjacency, now);
            }
            partner.adjacency = adjacency;
        });
    }

    private ReportSubscriber<R> welcome(Adjacency newcomer, long now) {
        send(newcomer, publisher.whole(newcomer.roomBytes()), NEW_NEIGHBOR);
        return new ReportSubscriber<>(newcomer.router(), format, random, now);
    }

    /** Returns the neighbor's report if the message has renewed it. */
    public Optional<R> receive(RouterId from, ReportMessage message, long now) {
        Partner partner = partner(from);
        if (message instanceof ReportMessage.Request request) {
            if (partner.answers.take(now)) {
                send(partner.adjacency, publisher.answer(request, partner.adjacency.roomBytes()), REQUEST);
            } else {
                outbox.tally().dropped(DropReason.LIMIT);
            }
            return Optional.empty();
        }
        try {
            Optional<R> report = partner.subscriber.receive(message, now);
            if (message instanceof ReportMessage.Fragment) {
                limitReassembly(partner, now);
            }
            return report;
        } catch (MalformedException malformed) {
            outbox.tally().dropped(DropReason.MALFORMED);
            outbox.mismatches()
                    .note(
                            partner.adjacency.peer(),
                            Mismatch.Kind.MALFORMED,
                            String.valueOf(malformed.getMessage()),
                            now);
            return Optional.empty();
        }
    }

    /** Only a neighbor that holds more than its share loses its fragments. */
    private void limitReassembly(Partner partner, long now) {
        long total = partners.values().stream()
                .mapToLong(each -> each.subscriber.partialBytes())
                .sum();
        if (total > Limits.REASSEMBLY_BYTES
                && partner.subscriber.partialBytes() > Limits.REASSEMBLY_BYTES / partners.size()) {
            refuse(partner.adjacency.router(), Limits.REASSEMBLY_BYTES + " bytes of fragments", now);
        }
    }

    /** The neighbor's last report would pass a limit. */
    public void refuse(RouterId from, String limit, long now) {
        partner(from).subscriber.refuse(now);
        outbox.refuse("a report from " + from, limit, now);
    }

    /** Makes both ends compare versions, and so fetch what they have missed. */
    public void resynchronize(RouterId neighbor, String rule, long now) {
        Partner partner = partner(neighbor);
        if (partner.resynchronizations.take(now)) {
            partner.subscriber.doubt(now);
            outbox.unicast(partner.adjacency.peer(), publisher.version());
            outbox.tally().update(rule);
        }
    }

    private void send(Adjacency to, List<Message> messages, String rule) {
        messages.forEach(message -> outbox.unicast(to.peer(), message));
        if (messages.stream().anyMatch(message -> message.packetType() == PacketType.UPDATE)) {
            outbox.tally().update(rule);
        }
    }

    public void sendRequests(long now) {
        for (Partner partner : partners.values()) {
            if (now >= partner.subscriber.requestAt()) {
                outbox.unicast(
                        partner.adjacency.peer(), partner.subscriber.request(partner.adjacency.roomBytes(), now));
            }
        }
    }

    /** {@link Router#NEVER} while every copy is current. */
    public long nextRequestAt() {
        long soonest = Router.NEVER;
        for (Partner partner : partners.values()) {
            soonest = Math.min(soonest, partner.subscriber.requestAt());
        }
        return soonest;
    }

    private Partner partner(RouterId neighbor) {
        return Objects.requireNonNull(partners.get(neighbor));
    }
}
