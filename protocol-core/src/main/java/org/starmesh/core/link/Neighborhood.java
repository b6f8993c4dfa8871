package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.DownReason;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.Message;

/** The interfaces, the links on them, and the broadcasts that keep those links known. */
public final class Neighborhood {
    private static final int MOST_LINKS = 2048;
    private static final long SETTLING_HELLO_MILLIS = 1000;
    private static final long LONELY_HELLO_MILLIS = 4000;
    private static final long LOSSY_HELLO_MILLIS = 10_000;
    private static final int LOSSY_FOLLOW_UPS = 3;

    /** Datagrams of a neighbor's previous run may still be on their way for this long. */
    private static final long STRAGGLER_MILLIS = 3000;

    private record Ended(int session, long ignoredUntil) {}

    private final RouterId self;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Map<String, Port> ports = new LinkedHashMap<>();

    /** Kept while their links are remembered: neighbors rely on a port's counters never starting again. */
    private final Map<String, Port> downPorts = new HashMap<>();

    private final Map<Peer, Link> links = new LinkedHashMap<>();
    private final Map<Peer, Ended> ended = new HashMap<>();
    private final List<RouterId> lostSenders = new ArrayList<>();
    private final Adjacencies adjacencies = new Adjacencies();

    public Neighborhood(RouterId self, Outbox outbox, RandomGenerator random) {
        this.self = self;
        this.outbox = outbox;
        this.random = random;
    }

    public void interfaceUp(MeshInterface meshInterface, long now) {
        Port port = ports.get(meshInterface.name());
        if (port == null) {
            port = Objects.requireNonNullElseGet(
                    downPorts.remove(meshInterface.name()), () -> new Port(meshInterface, random));
            port.start(now);
            ports.put(meshInterface.name(), port);
        }
        port.update(meshInterface);
        links.values().forEach(adjacencies::review);
    }

    public void interfaceDown(String name, long now) {
        Port port = ports.remove(name);
        if (port == null) {
            return;
        }
        downPorts.put(name, port);
        for (Link link : links.values()) {
            if (link.port() == port) {
                link.fail(DownReason.INTERFACE_DOWN, now);
                adjacencies.review(link);
            }
        }
    }

    public boolean hasInterface(String name) {
        return ports.containsKey(name);
    }

    /** Takes in a well-formed datagram. Returns why it was dropped, if it was. */
    public Optional<DropReason> receive(Peer from, Header header, List<LinkMessage> messages, long now) {
        Port port = Objects.requireNonNull(ports.get(from.interfaceName()));
        Link link = links.get(from);
        if (link != null && link.session() != header.session()) {
            Ended previous = ended.get(from);
            if (previous != null && previous.session() == header.session() && now < previous.ignoredUntil()) {
                return Optional.of(DropReason.STALE);
            }
            ended.put(from, new Ended(link.session(), now + STRAGGLER_MILLIS));
        }
        if (link == null && links.size() >= MOST_LINKS && !forgetOneDownLink()) {
            return Optional.of(DropReason.LIMIT);
        }
        if (link != null && !link.router().equals(header.sender())) {
            link.fail(DownReason.REPLACED, now);
            adjacencies.review(link);
            link = null;
        }
        if (link == null) {
            link = new Link(self, header, from, port, outbox, random);
            links.put(from, link);
        } else if (link.session() != header.session()) {
            link.restarted(header.session(), now);
        }
        link.receive(messages, now);
        adjacencies.review(link);
        return Optional.empty();
    }

    /** Takes in what the host has seen of a link outside the control datagrams. */
    public void observe(Event event, long now) {
        if (event instanceof Event.DataSent data) {
            ifUp(data.to(), link -> link.dataSent(now));
        } else if (event instanceof Event.DataReceived data) {
            ifUp(data.from(), link -> link.dataReceived(now));
        } else if (event instanceof Event.ProbeAnswered answer) {
            change(answer.from(), _link -> true, link -> link.probeAnswered(now));
        } else if (event instanceof Event.StationRead read) {
            ifUp(read.peer(), link -> link.stationRead(read.counters(), now));
        } else if (event instanceof Event.StationAlarm alarm) {
            ifUp(alarm.peer(), link -> link.suspect(DownReason.MAC_FEEDBACK, now));
        } else if (event instanceof Event.ResolutionFailed failure) {
            ifUp(failure.peer(), link -> link.suspect(DownReason.RESOLUTION_FAILED, now));
        }
    }

    private void ifUp(Peer peer, Consumer<Link> change) {
        change(peer, Link::isUp, change);
    }

    private void change(Peer peer, Predicate<Link> condition, Consumer<Link> change) {
        Link link = links.get(peer);
        if (link != null && hasInterface(peer.interfaceName()) && condition.test(link)) {
            change.accept(link);
            adjacencies.review(link);
        }
    }

    /** The same object until something changes. */
    public Map<RouterId, Adjacency> adjacencies(long now) {
        return adjacencies.current(now);
    }

    /** The router behind a link that is up, or null. */
    public @Nullable Adjacency adjacencyAt(Peer peer, long now) {
        Link link = links.get(peer);
        Adjacency adjacency = link != null && link.isUp() ? adjacencies(now).get(link.router()) : null;
        return link != null && adjacency != null && adjacency.session() == link.session() ? adjacency : null;
    }

    public void pollLinks(long now) {
        for (Link link : links.values()) {
            if (now >= link.nextWake()) {
                boolean wasReceiving = link.isReceivingData(now);
                link.poll(now);
                adjacencies.review(link);
                if (wasReceiving && link.isDown()) {
                    lostSenders.add(link.router());
                }
            }
        }
        duplicate(now)
                .ifPresent(rival -> outbox.warn(
                        "duplicate neighbor",
                        () -> "two neighbors have router id " + rival.router() + "; ignoring " + rival.peer()
                                + ". Give each node its own address.",
                        now));
    }

    /** The neighbors that were sending us data when their link was found dead, since the last call. */
    public List<RouterId> takeLostSenders() {
        List<RouterId> taken = List.copyOf(lostSenders);
        lostSenders.clear();
        return taken;
    }

    /** The neighbor has given up a link to us. If there are several, probes must tell which. */
    public void lostBy(RouterId neighbor, long now) {
        List<Link> suspects = links.values().stream()
                .filter(link -> link.isUp() && link.router().equals(neighbor))
                .toList();
        for (Link link : suspects) {
            if (suspects.size() == 1) {
                link.fail(DownReason.LOSS_NOTICE, now);
            } else {
                link.suspect(DownReason.LOSS_NOTICE, now);
            }
            adjacencies.review(link);
        }
    }

    /** Sends the hellos that are due, each with the mode's own fields. */
    public void pollHellos(Supplier<List<Message>> fields, long now) {
        for (Port port : ports.values()) {
            if (now >= port.nextAt()) {
                send(port, fields.get(), now);
                forgetOldLinks(now);
            }
        }
    }

    /** Broadcasts each message on every interface that has a neighbor. The function is given the room for one. */
    public void broadcast(IntFunction<List<Message>> messagesForRoom, long now) {
        for (Port port : ports.values()) {
            if (any(port, Link::isUp)) {
                for (Message message : messagesForRoom.apply(
                        DatagramSize.room(port.meshInterface().mtu()))) {
                    send(port, List.of(message), now);
                }
                port.followUp(any(port, Link::isLossy) ? LOSSY_FOLLOW_UPS : 1, now);
            }
        }
    }

    /** Nothing will answer a goodbye, so it is said to all and then to each. */
    public void sayGoodbye(long now) {
        for (Port port : ports.values()) {
            send(port, List.of(new LinkMessage.Goodbye()), now);
        }
        links.forEach((peer, link) -> {
            if (link.isUp()) {
                outbox.unicast(peer, new LinkMessage.Goodbye());
            }
        });
    }

    public long nextWake() {
        long soonest = Router.NEVER;
        for (Port port : ports.values()) {
            soonest = Math.min(soonest, port.nextAt());
        }
        for (Link link : links.values()) {
            soonest = Math.min(soonest, link.nextWake());
        }
        return soonest;
    }

    /** A neighbor that has the id of another neighbor. */
    public Optional<Adjacency> duplicate(long now) {
        return adjacencies.duplicate(now);
    }

    public List<NeighborStatus> status(long now) {
        return links.values().stream()
                .map(link -> link.status(now))
                .sorted(Comparator.comparing(NeighborStatus::router)
                        .thenComparing(status -> status.peer().interfaceName()))
                .toList();
    }

    private void send(Port port, List<Message> content, long now) {
        List<Message> messages = new ArrayList<>();
        messages.add(port.nextHello(slowestHello(port), now));
        messages.addAll(content);
        outbox.broadcast(port.meshInterface().name(), messages);
        for (Link link : links.values()) {
            if (link.port() == port) {
                link.broadcastSent();
            }
        }
    }

    private long slowestHello(Port port) {
        if (any(port, Link::isSettling)) {
            return SETTLING_HELLO_MILLIS;
        }
        if (any(port, Link::isLossy)) {
            return LOSSY_HELLO_MILLIS;
        }
        return any(port, Link::isUp) ? Port.SLOWEST_HELLO_MILLIS : LONELY_HELLO_MILLIS;
    }

    private boolean any(Port port, Predicate<Link> test) {
        for (Link link : links.values()) {
            if (link.port() == port && test.test(link)) {
                return true;
            }
        }
        return false;
    }

    private void forgetOldLinks(long now) {
        links.values().removeIf(link -> link.isForgotten(now));
        downPorts.values().removeIf(port -> !any(port, _link -> true));
        ended.values().removeIf(previous -> now >= previous.ignoredUntil());
    }

    private boolean forgetOneDownLink() {
        for (Iterator<Link> each = links.values().iterator(); each.hasNext(); ) {
            if (each.next().isDown()) {
                each.remove();
                return true;
            }
        }
        return false;
    }
}
