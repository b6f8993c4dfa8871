package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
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
import org.starmesh.core.modes.Mode;

/**
 * A {@link SimulatedNode} with the controls that an operator has over a real node: its settings, interfaces and
 * prefixes, and the signals to its daemon. It also remembers what the daemon would log.
 */
public final class TestNode {
    public static final String RADIO = "radio";

    private static final Set<Class<? extends Action>> LOGGED = Set.of(
            Action.Warning.class,
            Action.NeighborUp.class,
            Action.NeighborDown.class,
            Action.LinkSuspected.class,
            Action.SuspicionCleared.class,
            Action.PrefixFiltered.class,
            Action.PrefixShared.class,
            Action.Surveyed.class,
            Action.Traced.class,
            Action.SetNeighborEntry.class,
            Action.RemoveNeighborEntry.class);

    public final SimulatedNode simulated;
    private final Scheduler clock;
    private final SplittableRandom random;
    private final Address address;
    private final Address linkLocal;
    private final Map<String, MeshInterface> specs = new LinkedHashMap<>();
    private final List<Action> log = new ArrayList<>();
    /** The routes of an earlier run that the present router has not yet set. */
    private final Set<Prefix> inherited = new HashSet<>();
    /** By packet number. */
    private final Map<Long, Runnable> onReject = new HashMap<>();

    private UnaryOperator<Event> eventFilter = UnaryOperator.identity();
    private Mode mode = Mode.STAR;
    private Settings settings;
    private Set<Prefix> announced;
    private final Map<Prefix, Cost> offered = new TreeMap<>();
    private RouterProcess process;
    private RouteReason lastRouteReason;
    private long clockOffsetMillis;
    private boolean hasLostState;
    private int epochsSaved;

    /** Adds a node to the network. Each router that it runs splits a generator off {@code random}. */
    public TestNode(SimulatedNetwork network, SplittableRandom random, Address address, Settings settings) {
        this.random = random;
        this.address = address;
        this.settings = settings;
        clock = network.clock;
        linkLocal = Address.of(ByteBuffer.allocate(16)
                .putShort((short) 0xfe80)
                .put(12, address.bytes())
                .array());
        announced = Set.of(Prefix.host(address));
        simulated = network.addNode(new DualStack());
    }

    private final class DualStack implements Addressing {
        @Override
        public List<Address> addresses() {
            return List.of(address, linkLocal, secondAddress());
        }

        @Override
        public Address sourceFor(Address neighbor) {
            return neighbor.isIpv4() ? address : linkLocal;
        }

        @Override
        public boolean isLocal(Address destination) {
            return delivers(destination);
        }

        @Override
        public List<Prefix> caughtPrefixes() {
            return mode.isOnDemand() ? settings.meshPrefixes() : List.of();
        }
    }

    public Address address() {
        return address;
    }

    /** An IPv4 address at which neighbors reach the node, but from which it never speaks. */
    public Address secondAddress() {
        byte[] bytes = address.bytes();
        bytes[0] = 100;
        return Address.of(bytes);
    }

    public Address linkLocal() {
        return linkLocal;
    }

    public RouterId id() {
        return settings.id();
    }

    /** Adds an interface with the node's IPv4 address, or changes the one with that name. */
    public void addInterface(String name, LinkType type, int mtu, boolean kernelProbes, LinkTuning tuning) {
        addInterface(new MeshInterface(name, type, mtu, kernelProbes, Optional.of(address), Optional.empty(), tuning));
    }

    public void addInterface(MeshInterface spec) {
        if (specs.put(spec.name(), spec) == null) {
            simulated.addInterface(spec.name());
        }
        handle(new Event.InterfaceUp(spec));
    }

    /** Gives the radio IPv6, and keeps or takes away its IPv4. */
    public void useIpv6(boolean alsoIpv4) {
        useFamilies(RADIO, alsoIpv4, true);
    }

    public void useFamilies(String interfaceName, boolean ipv4, boolean ipv6) {
        MeshInterface old = spec(interfaceName);
        addInterface(new MeshInterface(
                interfaceName,
                old.type(),
                old.mtu(),
                old.kernelProbes(),
                Optional.of(address).filter(_address -> ipv4),
                Optional.of(linkLocal).filter(_address -> ipv6),
                old.tuning()));
    }

    /** What the router has been told of the interface. */
    public MeshInterface spec(String name) {
        return Objects.requireNonNull(specs.get(name), name);
    }

    /** What the router has been told of one of the node's own interfaces. */
    public MeshInterface spec(SimulatedInterface own) {
        return spec(own.name);
    }

    public SimulatedInterface interfaceNamed(String name) {
        return simulated.interfaceNamed(name);
    }

    public List<SimulatedInterface> interfaces() {
        return specs.keySet().stream().map(this::interfaceNamed).toList();
    }

    public Settings settings() {
        return settings;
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

    /** Must come before the start. */
    public void useMode(Mode chosen) {
        mode = chosen;
    }

    /** Takes effect at the next start. */
    public void setClockAhead(long millis) {
        clockOffsetMillis = millis;
    }

    /** From now on the node announces just these prefixes, its own address and what it {@linkplain #offer offers}. */
    public void announce(Prefix... prefixes) {
        announced = new HashSet<>(List.of(prefixes));
        announced.add(Prefix.host(address));
        announceAll();
    }

    private void announceAll() {
        handle(new Event.Announce(announced));
        if (!offered.isEmpty()) {
            handle(new Event.AnnounceChange(Map.copyOf(offered), Set.of()));
        }
    }

    /** Announces one more prefix, or changes its cost. The node keeps a data packet for it only if it has no cost. */
    public void offer(Prefix prefix, int cost) {
        offered.put(prefix, new Cost(cost));
        handle(new Event.AnnounceChange(Map.of(prefix, new Cost(cost)), Set.of()));
    }

    public void withdraw(Prefix prefix) {
        offered.remove(prefix);
        handle(new Event.AnnounceChange(Map.of(), Set.of(prefix)));
    }

    /** The prefixes of {@link #offer}, with their costs. */
    public Map<Prefix, Cost> offered() {
        return offered;
    }

    /** Whether the destination lies in a prefix that the node announces. */
    public boolean delivers(Address destination) {
        return destination.equals(address)
                || (announced.size() > 1 && announced.stream().anyMatch(prefix -> prefix.contains(destination)))
                || (!offered.isEmpty()
                        && offered.entrySet().stream()
                                .anyMatch(each -> each.getValue().value() == 0
                                        && each.getKey().contains(destination)));
    }

    /** Starts a router, which inherits the routes that an earlier one has left in the kernel. */
    public void start() {
        inherited.clear();
        inherited.addAll(table().keySet());
        Set<Peer> nextHops = table().values().stream()
                .flatMap(route -> route.nextHops().stream().map(Route.NextHop::peer))
                .collect(Collectors.toSet());
        Settings atStart =
                settings.withEpoch(hasLostState ? 0 : simulated.savedEpoch()).withInheritedNextHops(nextHops);
        process = new RouterProcess(
                mode.start(atStart, random.split()),
                clockOffsetMillis,
                event -> eventFilter.apply(event),
                this::inspect);
        simulated.start(process);
        for (MeshInterface spec : specs.values()) {
            handle(new Event.InterfaceUp(spec));
            handle(new Event.LinkAddress(spec.name(), Integer.toUnsignedLong(address.hashCode())));
        }
        announceAll();
    }

    /** Stops the router as SIGTERM does. */
    public void stop() {
        endAfter(new Event.Stop());
        removeInheritedRoutes();
    }

    /** Ends the router for a restart, so that its routes stay. */
    public void suspend() {
        endAfter(new Event.Suspend());
    }

    private void endAfter(Event last) {
        handle(last);
        simulated.poll();
        simulated.performActions();
        kill();
    }

    /** Ends the router as SIGKILL does: the kernel goes on forwarding and answering probes. */
    public void kill() {
        simulated.endRouter();
    }

    public void powerOff() {
        simulated.powerOff();
    }

    /** From now on the router gets each event as the function changes it, or not at all if that returns null. */
    public void filterEvents(UnaryOperator<Event> filter) {
        eventFilter = filter;
    }

    /** Deletes the state file. */
    public void loseState() {
        hasLostState = true;
    }

    /** Freezes the router as SIGSTOP does. What arrives meanwhile waits in its sockets. */
    public void pause(long millis) {
        RouterProcess frozen = Objects.requireNonNull(process, "the router has not been started");
        frozen.isFrozen = true;
        clock.after(millis, () -> {
            frozen.isFrozen = false;
            simulated.askForTurn();
        });
    }

    /** The router handles the event at once, unless it is paused. */
    public void handle(Event event) {
        simulated.handle(event);
    }

    public boolean isRunning() {
        return simulated.isRunning();
    }

    public Router router() {
        if (!isRunning()) {
            throw new IllegalStateException("the router of " + this + " is not running");
        }
        return process.router;
    }

    public RouterStatus status() {
        return simulated.status();
    }

    /** Every action so far that concerns a neighbor, and every warning. */
    public List<Action> log() {
        return log;
    }

    /** The reason of the last route change, or null if there has been none. */
    public int epochsSaved() {
        return epochsSaved;
    }

    public RouteReason lastRouteReason() {
        return lastRouteReason;
    }

    /** The kernel's routes. A test may change them. */
    public Map<Prefix, Route> table() {
        return simulated.routes();
    }

    /** The first next hop of the longest match, or null. */
    public Peer nextHop(Address destination) {
        Route route = simulated.lookUp(destination);
        return route == null ? null : route.nextHops().get(0).peer();
    }

    /** Runs the task each time this node's router gives up its search for the packet. */
    public void onReject(DataPacket packet, Runnable task) {
        onReject.put(packet.number, task);
    }

    /** The nodes that the packet has visited so far, its source first. */
    public static List<SimulatedNode> trailOf(DataPacket packet) {
        return List.copyOf(packet.trail);
    }

    /** The datagram as it is on the wire. */
    public static ByteBuffer bytesOf(Action.Encapsulate datagram) {
        return DataPlane.join(datagram);
    }

    /** Takes note of a poll's actions, and returns those that the simulated node is to perform. */
    private List<Action> inspect(List<Action> actions) {
        List<Action> kept = new ArrayList<>(actions.size());
        for (Action action : actions) {
            note(action);
            // On a tunnel that drops echoes, nothing answers a probe.
            if (!(action instanceof Action.Probe probe)
                    || spec(probe.to().interfaceName()).kernelProbes()) {
                kept.add(action);
            }
        }
        return kept;
    }

    private void note(Action action) {
        if (action instanceof Action.SetRoute set) {
            inherited.remove(set.route().prefix());
            lastRouteReason = set.reason();
        } else if (action instanceof Action.RemoveRoute remove) {
            lastRouteReason = remove.reason();
        } else if (action instanceof Action.Resumed) {
            removeInheritedRoutes();
        } else if (action instanceof Action.SaveEpoch) {
            epochsSaved++;
            hasLostState = false;
        } else if (action instanceof Action.Reject reject) {
            onReject.getOrDefault(DataPacket.numberIn(reject.packet()), () -> {})
                    .run();
        } else if (LOGGED.contains(action.getClass())) {
            log.add(action);
        }
    }

    private void removeInheritedRoutes() {
        table().keySet().removeAll(inherited);
        inherited.clear();
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
