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
 * Keeps permanent neighbor entries for the far ends of one-way links, whose ARP replies could not reach us. The entries
 * carry our routing protocol number, by which a later run recognizes them. A permanent entry that someone else made is
 * never changed.
 */
public final class NeighborEntries implements Part {
    private static final long MIN_READ_INTERVAL_MILLIS = 500;
    private static final long RETRY_MILLIS = 5000;

    private record Key(int interfaceIndex, InetAddress address) {
        static Key of(NeighborEntry entry) {
            return new Key(entry.interfaceIndex(), entry.address());
        }
    }

    private final RouteNetlink netlink;
    private final int protocol;
    private final Function<String, OptionalInt> interfaceIndex;
    private final Clock clock;
    private final Faults faults;
    private final Map<Peer, MacAddress> wanted = new HashMap<>();
    /**
     * An entry keeps our protocol number when an operator replaces it, so it counts as ours only while it has the MAC
     * address that we set.
     */
    private final Map<Key, MacAddress> ours = new HashMap<>();
    /** Entries of an earlier run. They stay for a grace period, since that run's routes may still lead through them. */
    private final Set<Key> inherited = new HashSet<>();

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

    /** Sets the entry at once, since the router's next action may be to send to the peer. */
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
                                && goals().containsKey(Key.of(change.neighbor()))))) {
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
        Map<Key, MacAddress> goals = goals();
        attempt(() -> {
            Set<Key> foreign = read();
            inherited.removeAll(goals.keySet());
            for (Key key : List.copyOf(ours.keySet())) {
                if (!goals.containsKey(key) && !inherited.contains(key)) {
                    attempt(() -> remove(key));
                }
            }
            goals.forEach((key, mac) -> {
                if (!foreign.contains(key) && !mac.equals(ours.get(key))) {
                    attempt(() -> pin(key, mac));
                }
            });
        });
    }

    /** Reads from the kernel which of our entries still exist. Returns the permanent entries that others made. */
    private Set<Key> read() throws KernelException {
        Map<Key, MacAddress> present = new HashMap<>();
        Set<Key> foreign = new HashSet<>();
        for (NeighborEntry entry : netlink.neighbors()) {
            Key key = Key.of(entry);
            MacAddress mac = entry.mac().orElse(null);
            if (entry.isStatic()
                    && mac != null
                    && (everRead ? mac.equals(ours.get(key)) : entry.protocol() == protocol)) {
                present.put(key, mac);
            } else if (entry.isStatic()) {
                foreign.add(key);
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

    private Map<Key, MacAddress> goals() {
        Map<Key, MacAddress> goals = new HashMap<>();
        wanted.forEach((peer, mac) -> interfaceIndex
                .apply(peer.interfaceName())
                .ifPresent(index -> goals.put(new Key(index, Addresses.inet(peer.address())), mac)));
        return goals;
    }

    private void pin(Key key, MacAddress mac) throws KernelException {
        netlink.pinNeighbor(key.interfaceIndex(), key.address(), mac, protocol);
        ours.put(key, mac);
    }

    private void remove(Key key) throws KernelException {
        netlink.removeNeighbor(key.interfaceIndex(), key.address());
        ours.remove(key);
    }

    private interface Step {
        void run() throws KernelException;
    }

    private void attempt(Step step) {
        try {
            step.run();
        } catch (KernelException failure) {
            faults.netlinkFailed(Failure.reason(failure));
            readAtMillis = clock.nowMillis() + RETRY_MILLIS;
        }
    }
}
