package org.starmesh.daemon.iface;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.tunnel.WireGuardDevice;
import org.starmesh.text.LogLevels.Topic;

/**
 * The interfaces that the daemon routes on or waits for. An interface that was matched by a pattern, and not named, is
 * forgotten when it disappears.
 */
public final class Interfaces implements Part {
    private final int port;
    private final DescriptorSet inputs;
    private final LinkSensors sensors;
    private final PartContext context;
    private final Throttle log;
    private Map<String, ManagedInterface> byName = Map.of();
    private BiConsumer<String, ManagedInterface> informOfWireGuard = (_name, _managed) -> {};

    public Interfaces(int port, DescriptorSet inputs, LinkSensors sensors, PartContext context) {
        this.port = port;
        this.inputs = inputs;
        this.sensors = sensors;
        this.context = context;
        log = context.infoLog(Topic.INTERFACE, 240);
    }

    /**
     * A socket dies with its device. The removal must be acted on at once, because the next reading of the kernel may
     * already show a new device with the same name and index.
     */
    @Override
    public void notice(KernelEvent event) {
        if (event instanceof KernelEvent.DeviceChanged changed && changed.removed()) {
            for (ManagedInterface managed : byName.values()) {
                if (managed.index().equals(OptionalInt.of(changed.device().index()))) {
                    managed.leave();
                }
            }
        }
    }

    /**
     * Takes from the router the interfaces that are no longer candidates. Returns whether the operator removed one of
     * them from the configuration. The router should then run before {@link #update} closes the sockets, so that it can
     * say goodbye there.
     */
    public boolean retireAllBut(List<Candidate> candidates, Config config) {
        Set<String> kept = candidates.stream().map(Candidate::name).collect(Collectors.toSet());
        boolean goodbyeIsDue = false;
        for (Map.Entry<String, ManagedInterface> each : byName.entrySet()) {
            if (!kept.contains(each.getKey())) {
                goodbyeIsDue |= retire(each.getKey(), each.getValue(), config);
            }
        }
        return goodbyeIsDue;
    }

    private boolean retire(String name, ManagedInterface managed, Config config) {
        boolean vanished = config.routesOn(name);
        if (managed.status().state() != InterfaceStatus.State.MISSING) {
            log.log("left " + name + (vanished ? ": it is gone" : ": it is no longer configured"));
        }
        if (vanished) {
            managed.leave();
        } else {
            managed.detach();
        }
        return !vanished;
    }

    /** Joins the candidates that are usable and leaves all other interfaces. Returns false if a socket failed to open. */
    public boolean update(List<Candidate> candidates, Config config) {
        Map<String, ManagedInterface> kept = new LinkedHashMap<>();
        for (Candidate each : candidates) {
            ManagedInterface known = byName.get(each.name());
            kept.put(each.name(), known != null ? known : manage(each, config));
        }
        // Leaving comes first, since a renamed interface still holds the socket that was opened under its old name.
        byName.forEach((name, managed) -> {
            if (!kept.containsKey(name)) {
                managed.leave();
                context.faults().forget(name);
            }
        });
        byName = kept;
        boolean settled = true;
        for (Candidate each : candidates) {
            ManagedInterface managed = Objects.requireNonNull(kept.get(each.name()));
            settled &= managed.update(each, config.ruleFor(each.name()));
        }
        byName.forEach(informOfWireGuard);
        return settled;
    }

    private ManagedInterface manage(Candidate candidate, Config config) {
        return new ManagedInterface(
                candidate, config.ruleFor(candidate.name()), new InterfaceSockets(port, inputs), sensors, log, context);
    }

    @Override
    public boolean read(int descriptor) {
        for (ManagedInterface managed : byName.values()) {
            if (managed.read(descriptor)) {
                return true;
            }
        }
        return false;
    }

    /** These interfaces get the highest cost in both directions, whatever their settings say. */
    public void useLastResorts(Set<String> names) {
        byName.forEach((name, managed) -> managed.setLastResort(names.contains(name)));
    }

    @Override
    public void runDue() {
        byName.values().forEach(ManagedInterface::runDue);
    }

    @Override
    public long nextWakeMillis() {
        long next = Router.NEVER;
        for (ManagedInterface managed : byName.values()) {
            next = Math.min(next, managed.nextWakeMillis());
        }
        return next;
    }

    public void broadcast(Action.Broadcast broadcast) {
        ManagedInterface managed = byName.get(broadcast.interfaceName());
        if (managed != null) {
            managed.broadcast(broadcast.source(), broadcast.payload());
        }
    }

    public void unicast(Action.Unicast unicast) {
        ManagedInterface managed = byName.get(unicast.to().interfaceName());
        if (managed != null) {
            managed.unicast(unicast.to().address(), unicast.payload());
        }
    }

    public void train(Action.Train train) {
        ManagedInterface managed = byName.get(train.to().interfaceName());
        if (managed != null) {
            managed.train(train.to().address(), train.payloads());
        }
    }

    /** Call it whenever the settings of a WireGuard interface may have changed. */
    public void useWireGuard(Function<String, Optional<WireGuardDevice>> settings, Predicate<String> isUnread) {
        informOfWireGuard = (name, managed) -> managed.useWireGuard(settings.apply(name), isUnread.test(name));
        byName.forEach(informOfWireGuard);
    }

    /** Empty unless the interface is in use. */
    public OptionalInt indexOf(String name) {
        ManagedInterface managed = byName.get(name);
        return managed == null ? OptionalInt.empty() : managed.index();
    }

    public List<MeshInterface> joined() {
        return byName.values().stream()
                .flatMap(managed -> managed.joined().stream())
                .toList();
    }

    public List<Event> linkAddresses() {
        return byName.values().stream()
                .flatMap(managed -> managed.linkAddress().stream())
                .toList();
    }

    public List<InterfaceStatus> status() {
        return byName.values().stream().map(ManagedInterface::status).toList();
    }

    public void close() {
        byName.values().forEach(ManagedInterface::close);
    }
}
