package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.DropReason;
import org.starmesh.core.Mismatch;
import org.starmesh.core.PacketType;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Limits;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.Report;
import org.starmesh.core.tree.ReportMessage;
import org.starmesh.core.tree.ReportPublisher;
import org.starmesh.core.tree.ReportSubscriber;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Keeps a current copy of each neighbor's report in the topology graph, and gives each neighbor ours. */
final class NeighborReports {

    private final TopologyGraph graph;
    private final OwnState own;
    private final ReportPublisher publisher;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Map<RouterId, Neighbor> neighbors = new TreeMap<>();

    NeighborReports(
            TopologyGraph graph, OwnState own, ReportPublisher publisher, Outbox outbox, RandomGenerator random) {
        this.graph = graph;
        this.own = own;
        this.publisher = publisher;
        this.outbox = outbox;
        this.random = random;
    }

    Map<RouterId, Neighbor> neighbors() {
        return neighbors;
    }

    List<TreeView> views() {
        List<TreeView> views = new ArrayList<>(neighbors.size() + 1);
        for (Neighbor neighbor : neighbors.values()) {
            if (neighbor.view != null) {
                views.add(neighbor.view);
            }
        }
        return views;
    }

    void follow(Map<RouterId, Adjacency> adjacencies, long now) {
        for (Iterator<Neighbor> each = neighbors.values().iterator(); each.hasNext(); ) {
            Neighbor neighbor = each.next();
            if (!adjacencies.containsKey(neighbor.vertex.id)) {
                each.remove();
                neighbor.isLost = true;
                own.setCost(neighbor.vertex.id, LinkState.FAILED);
                if (neighbor.view != null) {
                    graph.release(neighbor.view);
                }
            }
        }
        adjacencies.forEach((id, adjacency) -> {
            own.setCost(id, adjacency.cost().value());
            Neighbor neighbor = neighbors.get(id);
            if (neighbor == null) {
                neighbors.put(id, new Neighbor(graph.vertex(id), adjacency, welcome(adjacency, now)));
                return;
            }
            if (neighbor.adjacency.session() != adjacency.session()) {
                neighbor.subscriber = welcome(adjacency, now);
            }
            neighbor.adjacency = adjacency;
        });
    }

    private ReportSubscriber welcome(Adjacency newcomer, long now) {
        send(newcomer, publisher.whole(newcomer.roomBytes()), Rule.NEW_NEIGHBOR);
        return new ReportSubscriber(newcomer.router(), graph::shared, random, now);
    }

    /** Returns the neighbor's view if the message has renewed it. */
    @Nullable
    TreeView receive(RouterId from, ReportMessage message, long now) {
        Neighbor neighbor = Objects.requireNonNull(neighbors.get(from));
        if (message instanceof ReportMessage.Request request) {
            if (neighbor.answers.take(now)) {
                send(neighbor.adjacency, publisher.answer(request, neighbor.adjacency.roomBytes()), Rule.REQUEST);
            } else {
                outbox.tally().dropped(DropReason.LIMIT);
            }
            return null;
        }
        try {
            Optional<Report> report = neighbor.subscriber.receive(message, now);
            if (message instanceof ReportMessage.Fragment) {
                limitReassembly(neighbor, now);
            }
            return report.isPresent() ? adopt(neighbor, report.get(), now) : null;
        } catch (MalformedException malformed) {
            outbox.tally().dropped(DropReason.MALFORMED);
            outbox.mismatches()
                    .note(
                            neighbor.adjacency.peer(),
                            Mismatch.Kind.MALFORMED,
                            String.valueOf(malformed.getMessage()),
                            now);
            return null;
        }
    }

    /** Only a neighbor that holds more than its share loses its fragments. */
    private void limitReassembly(Neighbor neighbor, long now) {
        long total = neighbors.values().stream()
                .mapToLong(each -> each.subscriber.partialBytes())
                .sum();
        if (total > Limits.REASSEMBLY_BYTES
                && neighbor.subscriber.partialBytes() > Limits.REASSEMBLY_BYTES / neighbors.size()) {
            refuse(neighbor, Limits.REASSEMBLY_BYTES + " bytes of fragments", now);
        }
    }

    private @Nullable TreeView adopt(Neighbor neighbor, Report report, long now) {
        int entries = graph.entriesHeldFor(report);
        int elsewhere = neighbors.values().stream()
                .mapToInt(each -> each == neighbor ? 0 : each.entries)
                .sum();
        if (entries > neighbor.entries && entries + elsewhere > Limits.REPORTED_ENTRIES) {
            refuse(neighbor, Limits.REPORTED_ENTRIES + " reported links and prefixes", now);
            return null;
        }
        if (!graph.hasRoomFor(report)) {
            refuse(neighbor, Limits.ROUTERS + " routers or " + Limits.TOPOLOGY_LINKS + " links", now);
            return null;
        }
        TreeView view = graph.adopt(report, neighbor.view);
        if (!graph.learnAnnouncements(report)) {
            outbox.refuse("prefixes from " + neighbor.vertex.id, Limits.PREFIXES + " prefixes", now);
        }
        neighbor.view = view;
        neighbor.entries = graph.entriesHeldFor(report);
        return view;
    }

    private void refuse(Neighbor neighbor, String limit, long now) {
        neighbor.subscriber.refuse(now);
        outbox.refuse("a report from " + neighbor.vertex.id, limit, now);
    }

    /** Makes both ends compare versions, and so fetch what they have missed. */
    void resynchronize(RouterId id, long now) {
        Neighbor neighbor = Objects.requireNonNull(neighbors.get(id));
        if (neighbor.resynchronizations.take(now)) {
            neighbor.subscriber.doubt(now);
            outbox.unicast(neighbor.adjacency.peer(), publisher.version());
            outbox.tally().update(Rule.LORA_4.label());
        }
    }

    private void send(Adjacency to, List<Message> messages, Rule rule) {
        messages.forEach(message -> outbox.unicast(to.peer(), message));
        if (messages.stream().anyMatch(message -> message.packetType() == PacketType.UPDATE)) {
            outbox.tally().update(rule.label());
        }
    }

    void sendRequests(long now) {
        for (Neighbor neighbor : neighbors.values()) {
            if (now >= neighbor.subscriber.requestAt()) {
                outbox.unicast(
                        neighbor.adjacency.peer(), neighbor.subscriber.request(neighbor.adjacency.roomBytes(), now));
            }
        }
    }

    /** {@link Router#NEVER} while every copy is current. */
    long nextRequestAt() {
        long soonest = Router.NEVER;
        for (Neighbor neighbor : neighbors.values()) {
            soonest = Math.min(soonest, neighbor.subscriber.requestAt());
        }
        return soonest;
    }
}
