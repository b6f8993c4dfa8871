package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.SimulatedMode;

/** A host: it runs a router as the daemon does, and keeps a kernel's routing table, which outlives that router. */
public final class SimulatedNode {
    public static final String RADIO = "radio";

    private final SimulatedNetwork network;
    private final Address address;
    private final Map<String, SimulatedInterface> nics = new LinkedHashMap<>();
    private final KernelTable table = new KernelTable();
    private final List<Action> log = new ArrayList<>();
    private final List<Event> inbox = new ArrayList<>();
    private List<Action> asked = List.of();
    private SimulatedMode routing = SimulatedMode.of(Mode.STAR);
    private Settings settings;
    private Set<Prefix> announced;
    private @Nullable Router router;

    private long epoch;
    private long clockOffsetMillis;
    private long wakeAt = Router.NEVER;
    /** The soonest timer that is set. One that rings early sets the next, so that few are ever waiting. */
    private long timerAt = Router.NEVER;

    private boolean awaitsTurn;
    private boolean paused;
    private boolean powered = true;

    SimulatedNode(SimulatedNetwork network, Address address, Settings settings) {
        this.network = network;
        this.address = address;
        this.settings = settings;
        announced = Set.of(Prefix.host(address));
    }

    public Address address() {
        return address;
    }

    public RouterId id() {
        return settings.id();
    }

    /** Adding one again changes its properties. */
    public SimulatedInterface addInterface(
            String name, LinkType type, int mtu, boolean kernelProbes, LinkTuning tuning) {
        return addInterface(
                new MeshInterface(name, type, mtu, kernelProbes, Optional.of(address), Optional.empty(), tuning));
    }

    /** Gives the radio IPv6, and keeps or takes away its IPv4. */
    public void useIpv6(boolean alsoIpv4) {
        MeshInterface old = nic(RADIO).spec;
        addInterface(new MeshInterface(
                RADIO,
                old.type(),
                old.mtu(),
                old.kernelProbes(),
                Optional.of(address).filter(_address -> alsoIpv4),
                Optional.of(linkLocal()),
                old.tuning()));
    }

    public Address linkLocal() {
        return Address.of(ByteBuffer.allocate(16)
                .putShort((short) 0xfe80)
                .put(12, address.bytes())
                .array());
    }

    public SimulatedInterface addInterface(MeshInterface spec) {
        SimulatedInterface nic = nics.computeIfAbsent(spec.name(), _name -> new SimulatedInterface(this, spec));
        nic.spec = spec;
        handle(new Event.InterfaceUp(spec));
        return nic;
    }

    public SimulatedInterface nic(String name) {
        return Objects.requireNonNull(nics.get(name), name);
    }

    public Collection<SimulatedInterface> nics() {
        return nics.values();
    }

    public void configure(UnaryOperator<Settings> change) {
        settings = change.apply(settings);
        handle(new Event.Reconfigure(settings));
    }

    /** Takes effect at the next start. */
    public void rename(RouterId id) {
        settings = Settings.of(id)
                .withDrift(settings.drift())
                .withKeyring(settings.keyring())
                .withMeshPrefixes(settings.meshPrefixes());
    }

    /** Takes effect at the next start. */
    void useMode(Mode chosen) {
        use(SimulatedMode.of(chosen));
    }

    public void use(SimulatedMode chosen) {
        routing = chosen;
    }

    /** Announces these beside its own address. */
    public void announce(Prefix... prefixes) {
        announced = new HashSet<>(List.of(prefixes));
        announced.add(Prefix.host(address));
        handle(new Event.Announce(announced));
    }

    public boolean delivers(Address destination) {
        return destination.equals(address)
                || (announced.size() > 1 && announced.stream().anyMatch(prefix -> prefix.contains(destination)));
    }

    public void start() {
        Set<Peer> nextHops = table.handOver();
        powered = true;
        inbox.clear();
        router = routing.start(settings.withEpoch(epoch).withInheritedNextHops(nextHops), network.splitRandom());

        for (SimulatedInterface nic : nics.values()) {
            handle(new Event.InterfaceUp(nic.spec));
            handle(new Event.LinkAddress(nic.spec.name(), Integer.toUnsignedLong(address.hashCode())));
        }
        handle(new Event.Announce(announced));
    }

    /** Stops the router as SIGTERM does. */
    public void stop() {
        handle(new Event.Stop());
        think();
        act();
        table.sweep();
        router = null;
    }

    /** Ends the router for a restart. */
    public void suspend() {
        handle(new Event.Suspend());
        think();
        act();
        router = null;
    }

    /** Ends the router as SIGKILL does: the kernel goes on forwarding and answering probes. */
    public void kill() {
        router = null;
    }

    public void powerOff() {
        kill();
        table.routes().clear();
        powered = false;
    }

    /** Before the start. */
    public void setClockAhead(long millis) {
        clockOffsetMillis = millis;
    }

    private long ownClock() {
        return network.now() + clockOffsetMillis;
    }

    public void loseState() {
        epoch = 0;
    }

    /** Freezes the router as SIGSTOP does. What arrives meanwhile waits in its sockets. */
    public void pause(long millis) {
        paused = true;
        network.clock.after(millis, () -> {
            paused = false;
            askForTurn();
        });
    }

    public boolean isRunning() {
        return router != null;
    }

    public boolean isPowered() {
        return powered;
    }

    public Router router() {
        return Objects.requireNonNull(router, "the router is not running");
    }

    public RouterStatus status() {
        return router().status(ownClock());
    }

    /** Every link event and warning so far. */
    public List<Action> log() {
        return log;
    }

    public @Nullable RouteReason lastRouteReason() {
        return table.lastReason();
    }

    public Map<Prefix, Route> table() {
        return table.routes();
    }

    /** The first next hop of the longest match, or null. */
    public @Nullable Peer nextHop(Address destination) {
        Route route = match(destination);
        return route == null ? null : route.nextHops().get(0).peer();
    }

    /** Where the kernel sends a packet, or null. */
    @Nullable
    Peer routePacket(DataPacket packet) {
        Route route = match(packet.destination);
        if (route != null && table.endWatch(route.prefix())) {
            receive(new Event.RouteUsed(route.prefix(), packet.source));
        }
        return route == null ? null : KernelTable.choose(route, packet.number);
    }

    /** The route of a mesh prefix, which leads to the router, hides the shorter ones. */
    private @Nullable Route match(Address destination) {
        return table.longestMatch(
                destination,
                routing.isOnDemand()
                        ? SearchTarget.of(destination, settings.meshPrefixes()).minLength()
                        : 0);
    }

    /** Whether the router is handed such packets when there is no route. */
    boolean discovers(Address destination) {
        return routing.isOnDemand()
                && settings.meshPrefixes().stream().anyMatch(prefix -> prefix.contains(destination));
    }

    /** The router will read the event in its next turn. */
    void receive(Event event) {
        if (router != null) {
            inbox.add(event);
            askForTurn();
        }
    }

    /** The router reads the event at once, unless it is paused. */
    public void handle(Event event) {
        receive(event);
        readInbox();
    }

    private void readInbox() {
        if (router != null && !paused) {
            for (Event event : inbox) {
                router.handle(event, ownClock());
            }
            inbox.clear();
        }
    }

    private void askForTurn() {
        if (!awaitsTurn) {
            awaitsTurn = true;
            network.turns.add(this);
        }
    }

    /** The first half of a turn. It touches nothing outside this node. */
    void think() {
        awaitsTurn = false;
        wakeAt = Router.NEVER;
        if (router != null && !paused) {
            readInbox();
            asked = router.poll(ownClock());
            long next = router.nextWakeMillis();
            wakeAt = next == Router.NEVER ? next : next - clockOffsetMillis;
        }
    }

    void act() {
        List<Action> actions = asked;
        asked = List.of();
        actions.forEach(this::perform);
        setTimer();
    }

    private void setTimer() {
        long millis = wakeAt;
        if (millis < timerAt) {
            timerAt = millis;
            network.clock.at(millis, () -> ring(millis));
        }
    }

    private void ring(long millis) {
        if (millis == timerAt) {
            timerAt = Router.NEVER;
            if (wakeAt <= network.now()) {
                askForTurn();
            } else {
                setTimer();
            }
        }
    }

    private void perform(Action action) {
        if (action instanceof Action.Broadcast broadcast) {
            network.air.broadcast(
                    nic(broadcast.interfaceName()), broadcast.source().isIpv4(), broadcast.payload());
        } else if (action instanceof Action.Unicast unicast) {
            network.air.unicast(this, unicast.to(), unicast.payload());
        } else if (action instanceof Action.Train train) {
            train.payloads().forEach(payload -> network.air.unicast(this, train.to(), payload));
        } else if (action instanceof Action.Probe probe) {
            network.air.probe(this, probe.to());
        } else if (action instanceof Action.SaveEpoch save) {
            epoch = save.epoch();
        } else if (!table.perform(action) && !network.data.perform(this, action)) {
            log.add(action);
        }
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
