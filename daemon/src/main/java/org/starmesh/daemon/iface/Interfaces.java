package org.starmesh.daemon.iface;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.host.Candidate;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.kernel.route.KernelEvent;

/** The interfaces that the daemon routes on or waits for. One that only a pattern chose is forgotten when it goes. */
public final class Interfaces {
    private final ManagedInterface.Surroundings shared;
    private final Runnable pollRouter;
    private Map<String, ManagedInterface> ports = Map.of();

    public Interfaces(ManagedInterface.Surroundings shared, Runnable pollRouter) {
        this.shared = shared;
        this.pollRouter = pollRouter;
    }

    /** Sockets die with their interface, even if one with the same name and index is back before we look. */
    public void notice(KernelEvent event) {
        if (event instanceof KernelEvent.DeviceChanged changed && changed.removed()) {
            for (ManagedInterface port : ports.values()) {
                if (port.index().equals(OptionalInt.of(changed.device().index()))) {
                    port.leave();
                }
            }
        }
    }

    /** Returns false if something failed and should be tried again. */
    public boolean update(List<Candidate> candidates, Config config, long nowMillis) {
        Map<String, ManagedInterface> kept = new LinkedHashMap<>();
        for (Candidate each : candidates) {
            ManagedInterface known = ports.get(each.name());
            kept.put(each.name(), known != null ? known : new ManagedInterface(each, shared));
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
            ManagedInterface port = Objects.requireNonNull(kept.get(each.name()));
            settled &= port.update(each, config.ruleFor(each.name()), nowMillis);
        }
        return settled;
    }

    private void retire(String name, ManagedInterface port, Config config, long nowMillis) {
        boolean vanished = config.routesOn(name);
        if (port.status().state() != InterfaceStatus.State.MISSING) {
            shared.log().say("left " + name + (vanished ? ": it is gone" : ": it is no longer configured"), nowMillis);
        }
        port.leave(vanished ? () -> {} : pollRouter);
        shared.faults().forget(name);
    }

    public void read(int descriptor, long nowMillis) {
        for (ManagedInterface port : ports.values()) {
            port.readIfOwn(descriptor, nowMillis);
        }
    }

    public void broadcast(Action.Broadcast broadcast, long nowMillis) {
        ManagedInterface port = ports.get(broadcast.interfaceName());
        if (port != null) {
            port.broadcast(broadcast.source(), broadcast.payload(), nowMillis);
        }
    }

    public void unicast(Action.Unicast unicast, long nowMillis) {
        ManagedInterface port = ports.get(unicast.to().interfaceName());
        if (port != null) {
            port.unicast(unicast.to().address(), unicast.payload(), nowMillis);
        }
    }

    public void train(Action.Train train, long nowMillis) {
        ManagedInterface port = ports.get(train.to().interfaceName());
        if (port != null) {
            port.train(train.to().address(), train.payloads(), nowMillis);
        }
    }

    /** Empty unless the interface is in use. */
    public OptionalInt indexOf(String name) {
        ManagedInterface port = ports.get(name);
        return port == null ? OptionalInt.empty() : port.index();
    }

    public List<MeshInterface> joined() {
        return ports.values().stream().flatMap(port -> port.joined().stream()).toList();
    }

    public List<Event> linkAddresses() {
        return ports.values().stream()
                .flatMap(port -> port.linkAddress().stream())
                .toList();
    }

    public List<InterfaceStatus> status() {
        return ports.values().stream().map(ManagedInterface::status).toList();
    }

    public void close() {
        ports.values().forEach(ManagedInterface::close);
    }
}
