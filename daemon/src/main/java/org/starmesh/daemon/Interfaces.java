package org.starmesh.daemon;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.kernel.KernelEvent;

/** The interfaces that the daemon routes on or waits for. One that only a pattern chose is forgotten when it goes. */
final class Interfaces {
    private final Port.Surroundings shared;
    private final Runnable pollRouter;
    private Map<String, Port> ports = Map.of();

    Interfaces(Port.Surroundings shared, Runnable pollRouter) {
        this.shared = shared;
        this.pollRouter = pollRouter;
    }

    /** Sockets die with their interface, even if one with the same name and index is back before we look. */
    void notice(KernelEvent event) {
        if (event instanceof KernelEvent.LinkChanged changed && changed.removed()) {
            for (Port port : ports.values()) {
                if (port.index().equals(OptionalInt.of(changed.link().index()))) {
                    port.leave();
                }
            }
        }
    }

    /** Returns false if something failed and should be tried again. */
    boolean update(List<Candidate> candidates, Config config, long nowMillis) {
        Map<String, Port> kept = new LinkedHashMap<>();
        for (Candidate each : candidates) {
            Port known = ports.get(each.name());
            kept.put(each.name(), known != null ? known : new Port(each, shared));
        }
        // First, since an interface that was renamed still has our socket on it.
        ports.forEach((name, port) -> {
            if (!kept.containsKey(name)) {
                retire(name, port, config, nowMillis);
            }
        });
        ports = kept;
        boolean settled = true;
        for (Candidate each : candidates) {
            Port port = Objects.requireNonNull(kept.get(each.name()));
            settled &= port.update(each, config.ruleFor(each.name()), nowMillis);
        }
        return settled;
    }

    private void retire(String name, Port port, Config config, long nowMillis) {
        boolean vanished = config.routesOn(name);
        if (port.status().state() != InterfaceStatus.State.MISSING) {
            shared.log().say("left " + name + (vanished ? ": it is gone" : ": it is no longer configured"), nowMillis);
        }
        port.leave(vanished ? () -> {} : pollRouter);
        shared.faults().forget(name);
    }

    void read(int descriptor, long nowMillis) {
        for (Port port : ports.values()) {
            port.readIfOwn(descriptor, nowMillis);
        }
    }

    void broadcast(Action.Broadcast broadcast, long nowMillis) {
        Port port = ports.get(broadcast.interfaceName());
        if (port != null) {
            port.broadcast(broadcast.source(), broadcast.payload(), nowMillis);
        }
    }

    void unicast(Action.Unicast unicast, long nowMillis) {
        Port port = ports.get(unicast.to().interfaceName());
        if (port != null) {
            port.unicast(unicast.to().address(), unicast.payload(), nowMillis);
        }
    }

    void train(Action.Train train, long nowMillis) {
        Port port = ports.get(train.to().interfaceName());
        if (port != null) {
            port.train(train.to().address(), train.payloads(), nowMillis);
        }
    }

    /** Empty unless the interface is in use. */
    OptionalInt indexOf(String name) {
        Port port = ports.get(name);
        return port == null ? OptionalInt.empty() : port.index();
    }

    List<MeshInterface> joined() {
        return ports.values().stream().flatMap(port -> port.joined().stream()).toList();
    }

    List<Event> linkAddresses() {
        return ports.values().stream()
                .flatMap(port -> port.linkAddress().stream())
                .toList();
    }

    List<InterfaceStatus> status() {
        return ports.values().stream().map(Port::status).toList();
    }

    void close() {
        ports.values().forEach(Port::close);
    }
}
