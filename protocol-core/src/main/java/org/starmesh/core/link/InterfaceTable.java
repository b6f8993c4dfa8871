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
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** The router's interfaces, and when each of them broadcasts. */
final class InterfaceTable {
    private static final int SEEKING_HELLOS = 4;

    private final RoutingLayer routing;
    private final GreetingSender greetingSender;
    private final Broadcaster broadcaster;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Map<String, AttachedInterface> up = new LinkedHashMap<>();

    /**
     * Interfaces that are down but whose links are still remembered. Neighbors rely on an interface's count of hellos
     * and of dropped links never starting again within a session.
     */
    private final Map<String, AttachedInterface> down = new HashMap<>();

    InterfaceTable(RoutingLayer routing, GreetingSender greetingSender, Outbox outbox, RandomGenerator random) {
        this.routing = routing;
        this.greetingSender = greetingSender;
        this.outbox = outbox;
        this.random = random;
        broadcaster = new Broadcaster(routing, greetingSender, outbox);
    }

    AttachedInterface bringUp(MeshInterface meshInterface, long now) {
        AttachedInterface iface = up.get(meshInterface.name());
        if (iface == null) {
            iface = Objects.requireNonNullElseGet(
                    down.remove(meshInterface.name()), () -> new AttachedInterface(meshInterface, routing, random));
            iface.helloTimer().start(now);
            up.put(meshInterface.name(), iface);
        }
        iface.update(meshInterface, now);
        outbox.interfaceUp(meshInterface, iface.budget());
        outbox.advance(now);
        return iface;
    }

    @Nullable
    AttachedInterface takeDown(String name, long now) {
        down.values().removeIf(iface -> iface.links().isEmpty());
        AttachedInterface iface = up.remove(name);
        if (iface != null) {
            down.put(name, iface);
            // If the interface has only left the mesh, our kernel still answers probes, so the neighbors must be told.
            if (iface.hasNeighbor()) {
                broadcaster.sayGoodbye(iface, now);
            }
        }
        outbox.interfaceDown(name);
        return iface;
    }

    @Nullable
    AttachedInterface get(String name) {
        return up.get(name);
    }

    void pollGreetings(long now) {
        for (AttachedInterface iface : up.values()) {
            if (greetingSender.poll(iface, now)) {
                iface.helloTimer().sendBy(now);
            }
        }
    }

    /** Returns whether any hello was due. */
    boolean pollHellos(long now) {
        boolean sent = false;
        for (AttachedInterface iface : up.values()) {
            if (now >= iface.nextHelloAt()) {
                broadcaster.broadcast(iface, now);
                sent = true;
            }
        }
        return sent;
    }

    /** The links whose cost must be worked out again, because their interface's verdict on mobility has changed. */
    List<Link> takeRecosted() {
        List<Link> recosted = new ArrayList<>();
        for (AttachedInterface iface : up.values()) {
            if (iface.mobility().takeChange()) {
                recosted.addAll(iface.links());
            }
        }
        return recosted;
    }

    List<String> withNeighbors() {
        return up.values().stream()
                .filter(AttachedInterface::hasNeighbor)
                .map(iface -> iface.meshInterface().name())
                .toList();
    }

    void broadcast(Predicate<AttachedInterface> where, List<Message> content, long now) {
        for (AttachedInterface iface : up.values()) {
            if (where.test(iface)) {
                for (Message message : content) {
                    if (!iface.piggybacks().add(message, now)) {
                        outbox.refuse("to pass on a search", "what the channel can carry", now);
                    }
                }
                iface.helloTimer().sendSoon(now);
            }
        }
    }

    boolean seekNeighbors(long now) {
        boolean seeks = false;
        for (AttachedInterface iface : up.values()) {
            if (!iface.hasNeighbor() || iface.hearsLoss()) {
                iface.helloTimer().followUp(SEEKING_HELLOS, now);
                seeks = true;
            }
        }
        return seeks;
    }

    void floodClaim(LinkMessage.Claim claim, long now) {
        for (AttachedInterface iface : up.values()) {
            if (iface.hasNeighbor()) {
                iface.addClaim(claim, now);
            }
        }
    }

    void sayGoodbye(long now) {
        up.values().forEach(iface -> broadcaster.sayGoodbye(iface, now));
    }

    long nextWake() {
        long soonest = Router.NEVER;
        for (AttachedInterface iface : up.values()) {
            soonest = Math.min(soonest, Math.min(iface.nextHelloAt(), GreetingSender.nextWake(iface)));
        }
        return soonest;
    }
}
