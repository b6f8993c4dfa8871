package org.starmesh.sim.network;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.Router;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.dispatch.ActionHandler;

/** A machine. It runs a router as the daemon does, and its kernel's routing table outlives that router. */
public final class SimulatedNode {
    /** The node's place in {@link SimulatedNetwork#nodes}. */
    public final int index;

    final Addressing addressing;
    final KernelTable table = new KernelTable();

    private final SimulatedNetwork network;
    private final Address address;
    private final NodeActions handler;
    private final Map<String, SimulatedInterface> interfaces = new HashMap<>();
    private final List<Event> inbox = new ArrayList<>();

    private @Nullable Router router;
    private boolean powered = true;
    private long savedEpoch;

    private boolean awaitsTurn;
    /** The actions of the last poll that have not been performed yet. */
    private List<Action> pending = List.of();
    /** When the router wants its next poll. */
    private long wakeAt = Router.NEVER;
    /**
     * When the node's timer rings. If the router puts off its wake-up, the timer still rings, and is set again then.
     * This keeps the scheduler's queue short, although its tasks cannot be cancelled.
     */
    private long timerAt = Router.NEVER;

    SimulatedNode(SimulatedNetwork network, int index, Addressing addressing) {
        this.network = network;
        this.index = index;
        this.addressing = addressing;
        address = addressing.addresses().get(0);
        handler = new NodeActions(this, network.mac, network.data);
    }

    public Address address() {
        return address;
    }

    /** The router learns of the interface only by an {@link Event.InterfaceUp}. */
    public void addInterface(String name) {
        interfaces.put(name, new SimulatedInterface(this, name));
    }

    public SimulatedInterface interfaceNamed(String name) {
        return Objects.requireNonNull(interfaces.get(name), name);
    }

    /** Null if the peer has never been connected to that interface. */
    public @Nullable DirectedLink linkTo(Peer peer) {
        return interfaceNamed(peer.interfaceName()).resolve(peer.address());
    }

    /** Switches the node on, if it is off, and runs the router on it. */
    public void start(Router started) {
        powered = true;
        inbox.clear();
        table.endWatches();
        router = started;
    }

    /** The routes are lost with the router. The saved epoch stays. */
    public void powerOff() {
        endRouter();
        table.routes().clear();
        powered = false;
    }

    void endRouter() {
        router = null;
    }

    public boolean isRunning() {
        return router != null;
    }

    public boolean isPowered() {
        return powered;
    }

    /** What the daemon's state file would hold for {@link Settings#withEpoch}. */
    public long savedEpoch() {
        return savedEpoch;
    }

    void saveEpoch(long epoch) {
        savedEpoch = epoch;
    }

    public RouterStatus status() {
        return Objects.requireNonNull(router, "the router is not running").status(network.clock.now());
    }

    /** The kernel's routing table. */
    public Map<Prefix, Route> routes() {
        return table.routes();
    }

    /** The longest match. As in the daemon, the catch-all route of a mesh prefix hides all shorter routes. */
    @Nullable
    Route lookUp(Address destination) {
        return table.longestMatch(
                destination,
                SearchTarget.of(destination, addressing.caughtPrefixes()).minLength());
    }

    /** Queues the event for the router's next turn. It is lost if no router runs. */
    void receive(Event event) {
        if (router != null) {
            inbox.add(event);
            askForTurn();
        }
    }

    /** Has the router handle the event at once, after those that are queued. */
    public void handle(Event event) {
        receive(event);
        readInbox();
    }

    private void readInbox() {
        if (router != null) {
            for (Event event : inbox) {
                router.handle(event, network.clock.now());
            }
            inbox.clear();
        }
    }

    void askForTurn() {
        if (!awaitsTurn) {
            awaitsTurn = true;
            network.turns.add(this);
        }
    }

    /** The first half of a turn. It touches nothing outside this node, so that nodes can do it in parallel. */
    void poll() {
        awaitsTurn = false;
        wakeAt = Router.NEVER;
        if (router != null) {
            readInbox();
            pending = router.poll(network.clock.now());
            wakeAt = router.nextWakeMillis();
        }
    }

    /** The second half of a turn. */
    void performActions() {
        List<Action> actions = pending;
        pending = List.of();
        for (Action action : actions) {
            ActionHandler.dispatch(action, handler);
        }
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
            if (wakeAt <= network.clock.now()) {
                askForTurn();
            } else {
                setTimer();
            }
        }
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
