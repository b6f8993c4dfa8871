package org.starmesh.daemon.tunnel;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.base.Workers;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.sys.EventFd;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.tunnel.WireGuardDevice;
import org.starmesh.kernel.tunnel.WireGuardReader;
import org.starmesh.text.LogLevels.Topic;

/**
 * Knows the tunnels that the mesh uses, and those that carry them. WireGuard and VXLAN change their endpoints without an
 * event, so they are read again when a neighbor on them comes, goes or falls silent. Reading happens on a worker thread.
 */
public final class TunnelWatch implements Part, AutoCloseable {
    /**
     * A peer that calls from a captured address never becomes a neighbor, so tunnels are also read at the loop's first
     * wake-up after this time.
     */
    private static final long REREAD_MILLIS = 10_000;

    /** Bounds the work that many flapping neighbors cause. */
    private static final long MIN_READ_INTERVAL_MILLIS = 200;

    private final WireGuardReader reader;
    private final Clock clock;
    private final Throttle log;
    private final EventFd wakeUp;
    private final ThreadPoolExecutor worker = Workers.onDemand("tunnels", 1);
    private final AtomicReference<@Nullable List<TunnelState>> answer = new AtomicReference<>();
    private final List<Runnable> listeners = new ArrayList<>();
    private final Set<String> unread = new HashSet<>();
    private final Set<String> stale = new HashSet<>();

    /** Stale, and about to carry new routes. */
    private final Set<String> urgent = new HashSet<>();

    private Config config;
    private NetState view = NetState.EMPTY;
    private Map<String, List<NetDevice>> byMeshInterface = Map.of();
    private Map<String, TunnelState> tunnels = Map.of();
    private boolean isReading;
    private boolean isReadingUrgently;
    private long allowedMillis;
    private long rereadMillis;

    public TunnelWatch(Config config, WireGuardReader reader, PartContext context) throws KernelException {
        this.config = config;
        this.reader = reader;
        clock = context.clock();
        log = context.warningLog(Topic.INTERFACE, 10);
        wakeUp = EventFd.open();
    }

    public int descriptor() {
        return wakeUp.descriptor();
    }

    /** The listener runs after each update and each reading. */
    public void listen(Runnable listener) {
        listeners.add(listener);
    }

    public void update(Config current, NetState currentView, List<Candidate> candidates) {
        config = current;
        view = currentView;
        byMeshInterface = new HashMap<>();
        for (Candidate candidate : candidates) {
            candidate
                    .device()
                    .filter(NetDevice::isRunning)
                    .map(this::tunnelsOf)
                    .filter(devices -> !devices.isEmpty())
                    .ifPresent(devices -> byMeshInterface.put(candidate.name(), devices));
        }
        select();
    }

    /** A bridge or bond whose ports are all tunnels stands for them. */
    private List<NetDevice> tunnelsOf(NetDevice device) {
        if (TunnelState.isTunnel(device, config)) {
            return List.of(device);
        }
        List<NetDevice> ports = view.devices().values().stream()
                .filter(each -> each.master().equals(OptionalInt.of(device.index())))
                .toList();
        return ports.stream().allMatch(each -> TunnelState.isTunnel(each, config)) ? ports : List.of();
    }

    /** A tunnel outside the mesh matters if it carries one inside, as WireGuard may carry GRE. */
    private void select() {
        Map<String, TunnelState> selected = new TreeMap<>();
        Deque<NetDevice> found = new ArrayDeque<>();
        byMeshInterface.values().forEach(found::addAll);
        for (NetDevice device = found.poll(); device != null; device = found.poll()) {
            if (!selected.containsKey(device.name())) {
                TunnelState tunnel = known(device);
                selected.put(device.name(), tunnel);
                tunnel.endpoints().forEach(endpoint -> found.addAll(carriersOf(endpoint)));
            }
        }
        tunnels = selected;
        List.of(unread, stale, urgent).forEach(names -> names.retainAll(selected.keySet()));
        listeners.forEach(Runnable::run);
    }

    private TunnelState known(NetDevice device) {
        TunnelState before = tunnels.get(device.name());
        if (before != null && isSame(before.device(), device)) {
            return before;
        }
        TunnelState fresh = TunnelState.of(device);
        if (fresh.needsReading()) {
            List.of(unread, stale, urgent).forEach(names -> names.add(device.name()));
        }
        return fresh;
    }

    private static boolean isSame(NetDevice one, NetDevice other) {
        return one.index() == other.index() && one.underlay().equals(other.underlay());
    }

    private List<NetDevice> carriersOf(Address endpoint) {
        return view.foreign().longestMatch(endpoint, KernelRoute.MAIN_TABLE).stream()
                .flatMap(route -> route.nextHops().stream())
                .flatMap(hop -> Stream.ofNullable(view.devices().get(hop.interfaceIndex())))
                .filter(device -> TunnelState.isTunnel(device, config))
                .toList();
    }

    /** Asks for a new reading of the tunnels under this mesh interface, if there are any. */
    void refresh(String meshInterface, boolean isUrgent) {
        for (TunnelState tunnel : under(meshInterface)) {
            if (tunnel.needsReading()) {
                stale.add(tunnel.name());
                if (isUrgent) {
                    urgent.add(tunnel.name());
                }
            }
        }
    }

    @Override
    public boolean read(int descriptor) {
        if (descriptor != wakeUp.descriptor()) {
            return false;
        }
        wakeUp.clear();
        List<TunnelState> readings = answer.getAndSet(null);
        if (readings != null) {
            isReading = false;
            isReadingUrgently = false;
            readings.forEach(this::take);
            select();
        }
        return true;
    }

    private void take(TunnelState reading) {
        TunnelState before = tunnels.get(reading.name());
        if (before != null && isSame(before.device(), reading.device())) {
            if (before.trouble().isEmpty()) {
                reading.trouble()
                        .ifPresent(why -> log.log("the endpoints of " + reading.name() + " are unknown: " + why));
            }
            tunnels.put(reading.name(), reading);
            // A program makes its TUN device before its socket, so a first miss proves nothing.
            if (unread.remove(reading.name()) && reading.isOpaque()) {
                stale.add(reading.name());
            }
        }
    }

    @Override
    public void runDue() {
        long nowMillis = clock.nowMillis();
        if (nowMillis >= rereadMillis) {
            rereadMillis = nowMillis + REREAD_MILLIS;
            tunnels.values().stream()
                    .filter(each -> each.needsReading() && !each.isOpaque())
                    .forEach(each -> stale.add(each.name()));
        }
        if (nowMillis < nextWakeMillis()) {
            return;
        }
        isReading = true;
        isReadingUrgently = !urgent.isEmpty();
        allowedMillis = nowMillis + MIN_READ_INTERVAL_MILLIS;
        Set<String> due = Set.copyOf(isReadingUrgently ? urgent : stale);
        List<TunnelState> batch = tunnels.values().stream()
                .filter(each -> due.contains(each.name()))
                .toList();
        stale.removeAll(due);
        urgent.clear();
        worker.execute(() -> readAll(batch));
    }

    private void readAll(List<TunnelState> batch) {
        List<TunnelState> readings = new ArrayList<>();
        try {
            batch.forEach(each -> readings.add(each.read(reader)));
        } finally {
            answer.set(readings);
            synchronized (worker) {
                if (!worker.isShutdown()) {
                    wakeUp.signal();
                }
            }
        }
    }

    @Override
    public long nextWakeMillis() {
        if (isReading || stale.isEmpty()) {
            return Router.NEVER;
        }
        return urgent.isEmpty() ? allowedMillis : 0;
    }

    /** Whether routes may be about to use a tunnel whose endpoints are not known yet. */
    boolean isAwaited() {
        return isReadingUrgently || !urgent.isEmpty();
    }

    /** Whether the interface's first reading is still outstanding. */
    public boolean isUnread(String name) {
        return unread.contains(name);
    }

    /** Empty unless the interface is WireGuard's and has been read. */
    public Optional<WireGuardDevice> wireGuard(String name) {
        return Optional.ofNullable(tunnels.get(name)).flatMap(TunnelState::wireGuard);
    }

    boolean isTunnel(String meshInterface) {
        return byMeshInterface.containsKey(meshInterface);
    }

    List<TunnelState> under(String meshInterface) {
        return byMeshInterface.getOrDefault(meshInterface, List.of()).stream()
                .flatMap(device -> Stream.ofNullable(tunnels.get(device.name())))
                .toList();
    }

    Collection<TunnelState> all() {
        return tunnels.values();
    }

    /** The lock keeps a late worker from writing to a descriptor that has been closed and given out again. */
    @Override
    public void close() {
        synchronized (worker) {
            worker.shutdownNow();
            wakeUp.close();
        }
    }
}
