package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** The interfaces, and the broadcasts on them. */
final class Ports {

    private final Routing routing;
    private final Greeter greeter;
    private final Broadcaster broadcaster;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Map<String, AttachedInterface> up = new LinkedHashMap<>();

    /** Kept while their links are remembered: neighbors rely on a port's counters never starting again. */
    private final Map<String, AttachedInterface> down = new HashMap<>();

    Ports(Routing routing, Greeter greeter, Outbox outbox, RandomGenerator random) {
        this.routing = routing;
        this.greeter = greeter;
        this.outbox = outbox;
        this.random = random;
        broadcaster = new Broadcaster(routing, greeter, outbox);
    }

    AttachedInterface bringUp(MeshInterface meshInterface, long now) {
        AttachedInterface port = up.get(meshInterface.name());
        if (port == null) {
            port = Objects.requireNonNullElseGet(
                    down.remove(meshInterface.name()), () -> new AttachedInterface(meshInterface, routing, random));
            port.hellos().start(now);
            up.put(meshInterface.name(), port);
        }
        port.update(meshInterface, now);
        outbox.interfaceUp(meshInterface, port.budget());
        outbox.advance(now);
        return port;
    }

    @Nullable
    AttachedInterface takeDown(String name, long now) {
        down.values().removeIf(port -> port.links().isEmpty());
        AttachedInterface port = up.remove(name);
        if (port != null) {
            down.put(name, port);
            // If it was only taken out of the mesh, its kernel still answers probes and the neighbors could not tell.
            if (port.hasNeighbor()) {
                broadcaster.sayGoodbye(port, now);
            }
        }
        outbox.interfaceDown(name);
        return port;
    }

    @Nullable
    AttachedInterface get(String name) {
        return up.get(name);
    }

    void pollGreetings(long now) {
        for (AttachedInterface port : up.values()) {
            if (greeter.poll(port, now)) {
                port.hellos().hurry(now);
            }
        }
    }

    /** Returns whether any hello was due. */
    boolean pollHellos(long now) {
        boolean sent = false;
        for (AttachedInterface port : up.values()) {
            if (now >= port.nextAt()) {
                broadcaster.broadcast(port, now);
                sent = true;
            }
        }
        return sent;
    }

    /** The links whose costs have changed with no event of their own. */
    List<Link> takeRecosted() {
        List<Link> recosted = new ArrayList<>();
        for (AttachedInterface port : up.values()) {
            if (port.motion().takeChange()) {
                recosted.addAll(port.links());
            }
        }
        return recosted;
    }

    List<String> withNeighbors() {
        return up.values().stream()
                .filter(AttachedInterface::hasNeighbor)
                .map(port -> port.meshInterface().name())
                .toList();
    }

    void broadcast(Predicate<AttachedInterface> where, List<Message> content, long now) {
        for (AttachedInterface port : up.values()) {
            if (where.test(port)) {
                for (Message message : content) {
                    if (!port.riders().add(message, now)) {
                        outbox.refuse("to pass on a search", "what the channel can carry", now);
                    }
                }
                port.hellos().hurrySoon(now);
            }
        }
    }

    void spread(LinkMessage.Claim claim, long now) {
        for (AttachedInterface port : up.values()) {
            if (port.hasNeighbor()) {
                port.addClaim(claim, now);
            }
        }
    }

    void sayGoodbye(long now) {
        up.values().forEach(port -> broadcaster.sayGoodbye(port, now));
    }

    long nextWake() {
        long soonest = Router.NEVER;
        for (AttachedInterface port : up.values()) {
            soonest = Math.min(soonest, Math.min(port.nextAt(), Greeter.nextWake(port)));
        }
        return soonest;
    }
}
