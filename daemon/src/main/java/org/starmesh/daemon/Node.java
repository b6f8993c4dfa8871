package org.starmesh.daemon;

import java.io.DataInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.kernel.DescriptorSet;
import org.starmesh.kernel.KernelEvent;
import org.starmesh.kernel.KernelEvents;
import org.starmesh.kernel.KernelException;
import org.starmesh.kernel.RouteNetlink;

/** Carries events from the kernel to the router, and its actions back. All of it belongs to the loop's thread. */
final class Node implements AutoCloseable {
    /** With the bounds on each read, this keeps a flood from starving the timers. */
    private static final int READ_ROUNDS_PER_TURN = 16;

    /** The handles that a node works through but does not own. */
    record Kernel(RouteNetlink netlink, KernelEvents events, DescriptorSet inputs, RelaySysctls sysctls) {}

    private final long startNanos = System.nanoTime();
    private final Config options;
    private final Kernel kernel;
    private final StateFile state;
    private final Log log;
    private final Throttle neighborLog;
    private final Faults faults;
    private final LinkSensors sensors;
    private final Interfaces interfaces;
    private final Reconciler reconciler;
    private @Nullable Router router;
    private @Nullable Address idAddress;
    private Set<Prefix> announced = Set.of();
    private long nowMillis;

    Node(Config options, Kernel kernel, StateFile state, Log log) throws KernelException {
        this.options = options;
        this.kernel = kernel;
        this.state = state;
        this.log = log;
        neighborLog = new Throttle(120, log::info);
        faults = new Faults(log);
        Throttle sensorLog = new Throttle(10, log::warn);
        sensors = LinkSensors.open(Config.DEFAULT_PORT, this::tell, text -> sensorLog.say(text, nowMillis));
        interfaces = new Interfaces(options.namedInterfaces(), kernel, sensors, this::tell, faults, log);
        reconciler = new Reconciler(kernel.netlink(), interfaces::indexOf, faults);
        kernel.inputs().add(kernel.events().descriptor());
        kernel.inputs().add(sensors.descriptor());
    }

    /** Does all that is due. Returns how many milliseconds may pass, without input, before the next turn. */
    long turn() throws KernelException {
        // Input comes first: after a pause, the evidence that waited must be seen before any timer judges a link.
        readInputs();
        if (interfaces.refreshIfDue(nowMillis)) {
            followAddresses();
            reconciler.interfacesChanged(nowMillis);
        }
        if (sensors.nextWakeUpMillis() <= nowMillis) {
            sensors.wakeUp(nowMillis);
        }
        poll();
        reconciler.reconcile(nowMillis);
        long wakeMillis = Math.min(
                Math.min(router == null ? Router.NEVER : router.nextWakeMillis(), sensors.nextWakeUpMillis()),
                Math.min(interfaces.nextWakeMillis(), reconciler.nextWakeMillis()));
        return wakeMillis - clockMillis();
    }

    Snapshot snapshot(Snapshot.Detail detail) {
        long atMillis = clockMillis();
        Optional<Router> running = Optional.ofNullable(router);
        return new Snapshot(
                options.mode(),
                atMillis,
                interfaces.status(),
                faults.totals(),
                running.map(each -> each.status(atMillis)),
                running.filter(each -> detail == Snapshot.Detail.ROUTES)
                        .map(Router::routes)
                        .orElse(List.of()),
                running.filter(each -> detail == Snapshot.Detail.TOPOLOGY)
                        .map(Router::topology)
                        .orElse(new Topology(List.of(), List.of())));
    }

    private void readInputs() throws KernelException {
        for (int round = 0; round < READ_ROUNDS_PER_TURN; round++) {
            nowMillis = clockMillis();
            int[] ready = kernel.inputs().ready();
            if (ready.length == 0) {
                return;
            }
            for (int descriptor : ready) {
                nowMillis = clockMillis();
                if (descriptor == kernel.events().descriptor()) {
                    readKernelEvents();
                } else if (descriptor == sensors.descriptor()) {
                    sensors.read(nowMillis);
                } else {
                    interfaces.read(descriptor, nowMillis);
                }
            }
        }
    }

    private void readKernelEvents() {
        List<KernelEvent> events;
        try {
            events = kernel.events().read();
        } catch (KernelException failure) {
            faults.netlink(Failure.reason(failure), nowMillis);
            events = List.of(new KernelEvent.Overflow());
        }
        for (KernelEvent event : events) {
            interfaces.notice(event);
            reconciler.notice(event, nowMillis);
            sensors.kernelEvent(event);
        }
    }

    /** An id is kept while its address is, or while there is no other to take. */
    private void followAddresses() {
        List<Address> addresses = interfaces.addresses();
        if (!addresses.isEmpty() && (idAddress == null || !addresses.contains(idAddress))) {
            stopRouter();
            startRouter(addresses.get(0));
        }
        Set<Prefix> prefixes = Set.copyOf(addresses.stream().map(Prefix::host).toList());
        if (!prefixes.equals(announced)) {
            announced = prefixes;
            tell(new Event.Announce(prefixes));
        }
    }

    private void startRouter(Address address) {
        RouterId id = new RouterId(ByteBuffer.wrap(address.bytes()).getInt());
        log.info("routing as " + id + " in mode " + options.mode().label()
                + (idAddress == null ? "" : ", since the address " + idAddress + " is gone"));
        idAddress = address;
        announced = Set.of();
        Settings settings = Settings.of(id).withDrift(options.drift()).withEpoch(state.epoch());
        router = options.mode().start(settings, seededRandom());
        for (MeshInterface joined : interfaces.joined()) {
            tell(new Event.InterfaceUp(joined));
        }
    }

    private void stopRouter() {
        if (router != null) {
            List<NeighborStatus> neighbors = router.status(nowMillis).neighbors();
            tell(new Event.Stop());
            poll();
            neighbors.forEach(neighbor -> sensors.peerDown(neighbor.peer()));
            router = null;
        }
    }

    private void tell(Event event) {
        if (router != null) {
            router.handle(event, nowMillis);
        }
    }

    private void poll() {
        if (router != null) {
            for (Action action : router.poll(nowMillis)) {
                perform(action);
            }
        }
    }

    private void perform(Action action) {
        if (action instanceof Action.Broadcast broadcast) {
            interfaces.send(broadcast.interfaceName(), null, broadcast.payload(), nowMillis);
        } else if (action instanceof Action.Unicast unicast) {
            interfaces.send(unicast.to().interfaceName(), unicast.to().address(), unicast.payload(), nowMillis);
        } else if (action instanceof Action.Probe probe) {
            sensors.probe(probe.to());
        } else if (action instanceof Action.SetRoute set) {
            reconciler.want(set.route());
        } else if (action instanceof Action.RemoveRoute remove) {
            reconciler.withdraw(remove.prefix());
        } else if (action instanceof Action.SaveEpoch save) {
            state.save(save.epoch());
        } else if (action instanceof Action.NeighborUp up) {
            sensors.peerUp(up.peer(), nowMillis);
            neighborLog.say("neighbor " + up.router() + " (" + up.peer() + ") is up", nowMillis);
        } else if (action instanceof Action.NeighborDown down) {
            sensors.peerDown(down.peer());
            neighborLog.say(
                    "neighbor " + down.router() + " (" + down.peer() + ") is down: " + Names.of(down.reason()),
                    nowMillis);
        } else if (action instanceof Action.Warning warning) {
            log.warn(warning.text());
        } else {
            throw new IllegalStateException("the daemon cannot perform " + action);
        }
    }

    private long clockMillis() {
        return (System.nanoTime() - startNanos) / 1_000_000;
    }

    /** Not from the clock, since boards without a battery all boot at the same time. */
    private static SplittableRandom seededRandom() {
        try (DataInputStream entropy = new DataInputStream(new FileInputStream("/dev/urandom"))) {
            return new SplittableRandom(entropy.readLong());
        } catch (IOException e) {
            return new SplittableRandom(new SecureRandom().nextLong());
        }
    }

    /** Tells the neighbors, and removes the routes even if the router is broken. */
    @Override
    public void close() throws KernelException {
        nowMillis = clockMillis();
        try {
            stopRouter();
        } finally {
            interfaces.close();
            sensors.close();
            reconciler.removeAll(nowMillis);
        }
    }
}
