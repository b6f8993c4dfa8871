package org.starmesh.daemon.fib;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.NeighborEntry;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;

/**
 * Keeps permanent neighbor entries for the far ends of one-way links, which can answer no ARP request. They bear the
 * mark of our routes, by which a later run knows them. A permanent entry of anyone else's is never changed.
 */
public final class NeighborEntries implements Part {
    private static final long MIN_READ_INTERVAL_MILLIS = 500;
    private static final long RETRY_MILLIS = 5000;

    private record Place(int interfaceIndex, InetAddress address) {
        static Place of(NeighborEntry entry) {
            return new Place(entry.interfaceIndex(), entry.address());
        }
    }

    private final RouteNetlink netlink;
    private final int protocol;
    private final Function<String, OptionalInt> interfaceIndex;
    private final Clock clock;
    private final Faults faults;
    private final Map<Peer, MacAddress> wanted = new HashMap<>();
    /** An entry keeps our mark when an operator replaces it, so only its MAC address tells whose it is now. */
    private final Map<Place, MacAddress> ours = new HashMap<>();
    /** Left by an earlier run, whose routes may still lead through them. */
    private final Set<Place> inherited = new HashSet<>();

    private boolean everRead;
    private long readAtMillis;
    private long lastReadMillis;
    private long graceEndMillis = Router.NEVER;

    public NeighborEntries(
            RouteNetlink netlink, int protocol, Function<String, OptionalInt> interfaceIndex, PartContext context) {
        this.netlink = netlink;
        this.protocol = protocol;
        this.interfaceIndex = interfaceIndex;
        clock = context.clock();
        faults = context.faults();
    }

    /** At once, since the router's next action may be to send there. */
    public void want(Peer peer, MacAddress mac) {
        wanted.put(peer, mac);
        reconcile();
    }

    public void withdraw(Peer peer) {
        wanted.remove(peer);
        readSoon();
    }

    /** The kernel drops even permanent entries when their interface goes down or changes its MAC address. */
    @Override
    public void notice(KernelEvent event) {
        if (!wanted.isEmpty()
                && (event instanceof KernelEvent.Overflow
                        || event instanceof KernelEvent.DeviceChanged
                        || (event instanceof KernelEvent.NeighborChanged change
                                && goals().containsKey(Place.of(change.neighbor()))))) {
            readSoon();
        }
    }

    private void readSoon() {
        readAtMillis = Math.min(readAtMillis, Math.max(clock.nowMillis(), lastReadMillis + MIN_READ_INTERVAL_MILLIS));
    }

    @Override
    public long nextWakeMillis() {
        return Math.min(readAtMillis, graceEndMillis);
    }

    @Override
    public void runDue() {
        if (clock.nowMillis() >= nextWakeMillis()) {
            reconcile();
        }
    }

    public void removeAll() {
        wanted.clear();
        graceEndMillis = clock.nowMillis();
        reconcile();
    }

    private void reconcile() {
        readAtMillis = Router.NEVER;
        lastReadMillis = clock.nowMillis();
        if (clock.nowMillis() >= graceEndMillis) {
            graceEndMillis = Router.NEVER;
            inherited.clear();
        }
        Map<Place, MacAddress> goals = goals();
        attempt(() -> {
            Set<Place> foreign = read();
            inherited.removeAll(goals.keySet());
            for (Place place : List.copyOf(ours.keySet())) {
                if (!goals.containsKey(place) && !inherited.contains(place)) {
                    attempt(() -> remove(place));
                }
            }
            goals.forEach((place, mac) -> {
                if (!foreign.contains(place) && !mac.equals(ours.get(place))) {
                    attempt(() -> pin(place, mac));
                }
            });
        });
    }

    /** Takes the kernel's word for which of our entries are left, and returns the permanent ones of others. */
    private Set<Place> read() throws KernelException {
        Map<Place, MacAddress> present = new HashMap<>();
        Set<Place> foreign = new HashSet<>();
        for (NeighborEntry entry : netlink.neighbors()) {
            Place place = Place.of(entry);
            MacAddress mac = entry.mac().orElse(null);
            if (entry.isStatic()
                    && mac != null
                    && (everRead ? mac.equals(ours.get(place)) : entry.protocol() == protocol)) {
                present.put(place, mac);
            } else if (entry.isStatic()) {
                foreign.add(place);
            }
        }
        ours.clear();
        ours.putAll(present);
        if (!everRead && !ours.isEmpty()) {
            inherited.addAll(ours.keySet());
            graceEndMillis = clock.nowMillis() + Reconciler.GRACE_MILLIS;
        }
        everRead = true;
        return foreign;
    }

    private Map<Place, MacAddress> goals() {
        Map<Place, MacAddress> goals = new HashMap<>();
        wanted.forEach((peer, mac) -> interfaceIndex
                .apply(peer.interfaceName())
                .ifPresent(index -> goals.put(new Place(index, Addresses.inet(peer.address())), mac)));
        return goals;
    }

    private void pin(Place place, MacAddress mac) throws KernelException {
        netlink.pinNeighbor(place.interfaceIndex(), place.address(), mac, protocol);
        ours.put(place, mac);
    }

    private void remove(Place place) throws KernelException {
        netlink.removeNeighbor(place.interfaceIndex(), place.address());
        ours.remove(place);
    }

    private interface Step {
        void run() throws KernelException;
    }

    private void attempt(Step step) {
        try {
            step.run();
        } catch (KernelException failure) {
            faults.netlink(Failure.reason(failure));
            readAtMillis = clock.nowMillis() + RETRY_MILLIS;
        }
    }
}
