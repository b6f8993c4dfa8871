package org.starmesh.core.exchange;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.starmesh.core.Capacity;
import org.starmesh.core.DropReason;
import org.starmesh.core.Mismatch;
import org.starmesh.core.PacketType;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.link.RoutingLayer;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Gives each neighbor this router's report, and keeps a current copy of each neighbor's. */
public final class ReportExchange<R> {
    /** The rule labels that count updates which repeat the current report. */
    private static final String NEW_NEIGHBOR = "new_neighbor";

    private static final String REQUEST = "request";

    private static final int ANSWER_BURST = 64;
    private static final long ANSWER_GAP_MILLIS = 20;

    /** The state kept for one session of one neighbor. */
    private final class Partner {
        final TokenBucket answers = new TokenBucket(ANSWER_BURST, ANSWER_GAP_MILLIS);
        /** An outdated path can look like a loop for as long as data flows, so resynchronizations are rare. */
        final TokenBucket resynchronizations = new TokenBucket(3, 10_000);

        final SendWindow window = new SendWindow();
        Adjacency adjacency;
        LinkTiming timing;
        boolean awaitsFirstReport = true;
        ReportSubscriber<R> subscriber;

        /** This router's version at the neighbor's last request. */
        long askedForVersion = -1;

        Partner(Adjacency adjacency, long now) {
            this.adjacency = adjacency;
            timing = neighborhood.timingOf(adjacency.peer());
            subscriber = new ReportSubscriber<>(adjacency.router(), format, timing, now);
        }

        String interfaceName() {
            return adjacency.peer().interfaceName();
        }
    }

    private final ReportFormat<R> format;
    private final ReportPublisher<R> publisher;
    private final Outbox outbox;
    private final Neighborhood neighborhood;

    /** Has an entry only for an interface with something to broadcast. */
    private final Map<String, PendingBroadcast> pendingBroadcasts = new HashMap<>();

    private final Map<RouterId, Partner> partners = new TreeMap<>();

    public ReportExchange(RouterId self, ReportFormat<R> format, Outbox outbox, Neighborhood neighborhood) {
        this.format = format;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        publisher = new ReportPublisher<>(self, format);
        outbox.tally().declareRule(NEW_NEIGHBOR);
        outbox.tally().declareRule(REQUEST);
    }

    public ReportPublisher<R> publisher() {
        return publisher;
    }

    /** Makes this the current report, and has it broadcast wherever there is a neighbor. */
    public void publish(R report, long now) {
        List<String> interfaces = neighborhood.interfacesWithNeighbors();
        pendingBroadcasts.keySet().retainAll(interfaces);
        for (String name : interfaces) {
            pendingOn(name).versionReplaced(publisher.version().version());
            neighborhood.requestBroadcast(name, now);
        }
        publisher.publish(report);
    }

    /** See {@link RoutingLayer#takeUpdates}. */
    public RoutingLayer.Updates takeUpdates(String interfaceName, int roomBytes, boolean isLossy) {
        PendingBroadcast pending = pendingBroadcasts.get(interfaceName);
        if (pending == null) {
            return RoutingLayer.Updates.NONE;
        }
        RoutingLayer.Updates updates = pending.take(publisher, roomBytes, isLossy);
        if (pending.isEmpty()) {
            pendingBroadcasts.remove(interfaceName);
        }
        return updates;
    }

    private PendingBroadcast pendingOn(String interfaceName) {
        return pendingBroadcasts.computeIfAbsent(interfaceName, _name -> new PendingBroadcast());
    }

    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        partners.keySet().retainAll(adjacencies.keySet());
        adjacencies.forEach((id, adjacency) -> {
            Partner partner = partners.get(id);
            if (partner == null || partner.adjacency.session() != adjacency.session()) {
                partners.put(id, new Partner(adjacency, now));
            } else {
                partner.adjacency = adjacency;
                partner.timing = neighborhood.timingOf(adjacency.peer());
                partner.subscriber.setTiming(partner.timing);
            }
        });
    }

    /** Returns the neighbor's report if the message has renewed it. */
    public Optional<R> receive(RouterId from, ReportMessage message, long now) {
        Partner partner = partner(from);
        if (message instanceof ReportMessage.Request request) {
            if (partner.answers.take(now)) {
                answer(partner, request, now);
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

    /**
     * A delta that is too long is refused at its first fragment. When all partial deltas together pass the limit, only
     * a neighbor that uses more than an equal share loses its fragments.
     */
    private void limitReassembly(Partner partner, long now) {
        long total = partners.values().stream()
                .mapToLong(each -> each.subscriber.partialBytes())
                .sum();
        Capacity capacity = outbox.capacity();
        if (partner.subscriber.expectedBytes() > capacity.updateBytes()) {
            refuse(partner.adjacency.router(), capacity.updateBytes() + " bytes in one update", now);
        } else if (total > capacity.reassemblyBytes()
                && partner.subscriber.partialBytes() > capacity.reassemblyBytes() / partners.size()) {
            refuse(partner.adjacency.router(), capacity.reassemblyBytes() + " bytes of fragments", now);
        }
    }

    /** Discards the neighbor's last report because it would pass the named limit. */
    public void refuse(RouterId from, String limit, long now) {
        partner(from).subscriber.refuse(now);
        outbox.refuse("a report from " + from, limit, now);
    }

    /** Makes both ends compare versions, and so fetch what they have missed. */
    public void resynchronize(RouterId neighbor, String rule, long now) {
        Partner partner = partner(neighbor);
        if (partner.resynchronizations.take(now)) {
            partner.subscriber.requestNow(now);
            outbox.unicast(partner.adjacency.peer(), publisher.version());
            outbox.tally().update(rule);
        }
    }

    /**
     * The first neighbor to ask for a version gets a unicast. If a second asks, more have probably missed it, so a
     * short answer is broadcast. It is also broadcast while the interface's budget is spent.
     */
    private void answer(Partner partner, ReportMessage.Request request, long now) {
        long version = publisher.version().version();
        PendingBroadcast pending = pendingBroadcasts.get(partner.interfaceName());
        boolean isShort = request.partial() == null
                && request.held() != version
                && publisher.encodeSince(request.held())
                        <= Math.min(request.roomBytes(), partner.adjacency.roomBytes());
        if (isShort && pending != null && pending.owes(request.held())) {
            return;
        }
        boolean asksAgain = partner.askedForVersion == version;
        boolean othersAsked = partners.values().stream()
                .anyMatch(other -> other.askedForVersion == version
                        && other.interfaceName().equals(partner.interfaceName()));
        partner.askedForVersion = version;
        if (isShort && !asksAgain && (othersAsked || !partner.timing.budget().isFree())) {
            broadcastFor(partner, request.held(), REQUEST, now);
        } else if (partner.window.acceptRequest(request, partner.timing, now)) {
            int room = partner.adjacency.roomBytes();
            send(
                    partner,
                    publisher.answer(request, room, partner.window.fragments(room, partner.timing)),
                    REQUEST,
                    now);
        }
    }

    /**
     * Sends a new neighbor the current report unasked, if it fits one datagram. The neighbor must ask for a longer one,
     * so that it is paced from its first byte.
     */
    private void sendFirstReport(Partner partner, long now) {
        partner.awaitsFirstReport = false;
        int room = partner.adjacency.roomBytes();
        if (publisher.version().version() == 0 || publisher.encodeSince(0) > room) {
            return;
        }
        if (neighborhood.isReadyForUnicast(partner.adjacency.peer())
                && !pendingBroadcasts.containsKey(partner.interfaceName())) {
            send(partner, publisher.since(0, room, 1), NEW_NEIGHBOR, now);
        } else {
            broadcastFor(partner, 0, NEW_NEIGHBOR, now);
        }
    }

    private void broadcastFor(Partner partner, long held, String rule, long now) {
        PendingBroadcast pending = pendingOn(partner.interfaceName());
        if (!pending.owes(held)) {
            pending.owe(held);
            outbox.tally().update(rule);
        }
        neighborhood.requestBroadcast(partner.interfaceName(), now);
    }

    private void send(Partner to, List<Message> messages, String rule, long now) {
        to.window.sent(messages, now);
        if (messages.stream().anyMatch(ReportMessage.Fragment.class::isInstance)) {
            to.timing.backlog().expect(to.window, to.window.millisFor(to.adjacency.roomBytes()), now);
            messages.forEach(message -> outbox.unicastPaced(to.adjacency.peer(), message));
        } else {
            messages.forEach(message -> outbox.unicast(to.adjacency.peer(), message));
        }
        if (messages.stream().anyMatch(message -> message.packetType() == PacketType.UPDATE)) {
            outbox.tally().update(rule);
        }
    }

    /** Sends new neighbors their first report, and sends the requests that are due. */
    public void poll(long now) {
        Set<String> transferring = new HashSet<>();
        for (Partner partner : partners.values()) {
            if (partner.awaitsFirstReport && neighborhood.hasGreeted(partner.adjacency.peer())) {
                sendFirstReport(partner, now);
            }
            if (now >= requestAt(partner, transferring)) {
                boolean isPaced = partner.subscriber.continues();
                Message request = partner.subscriber.request(partner.adjacency.roomBytes(), now);
                if (isPaced) {
                    outbox.unicastPaced(partner.adjacency.peer(), request);
                } else {
                    outbox.unicast(partner.adjacency.peer(), request);
                }
            }
        }
    }

    /** {@link Router#NEVER} while every copy is current. */
    public long nextRequestAt() {
        long soonest = Router.NEVER;
        Set<String> transferring = new HashSet<>();
        for (Partner partner : partners.values()) {
            soonest = Math.min(soonest, requestAt(partner, transferring));
        }
        return soonest;
    }

    /**
     * When to send this neighbor a request. Long reports are fetched one at a time on each interface, so the call adds
     * the interface to {@code transferring} if this neighbor's transfer is under way.
     */
    private long requestAt(Partner partner, Set<String> transferring) {
        ReportSubscriber<R> subscriber = partner.subscriber;
        if (subscriber.isReassembling() && transferring.contains(partner.interfaceName())) {
            return Router.NEVER;
        }
        if (subscriber.isReassembling() && !subscriber.hasStalled()) {
            transferring.add(partner.interfaceName());
        }
        return subscriber.requestAt();
    }

    private Partner partner(RouterId neighbor) {
        return Objects.requireNonNull(partners.get(neighbor));
    }
}
