package org.starmesh.daemon.node;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.Topology;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.fib.NeighborEntries;
import org.starmesh.daemon.fib.Reconciler;
import org.starmesh.daemon.fib.RouteTranslator;
import org.starmesh.daemon.host.Candidate;
import org.starmesh.daemon.host.Exports;
import org.starmesh.daemon.host.HostView;
import org.starmesh.daemon.host.HostWatch;
import org.starmesh.daemon.host.SourceAddresses;
import org.starmesh.daemon.host.UplinkGuard;
import org.starmesh.daemon.iface.Interfaces;
import org.starmesh.daemon.iface.ManagedInterface;
import org.starmesh.daemon.ondemand.OnDemand;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.daemon.status.ConfigStatus;
import org.starmesh.daemon.status.DataPathStatus;
import org.starmesh.daemon.status.KernelFindings;
import org.starmesh.daemon.status.MeshPrefixes;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.sysctl.RelaySysctls;
import org.starmesh.daemon.sysctl.SysctlKeeper;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** Carries events from the kernel to the router, and its actions back. All of it belongs to the loop's thread. */
public final class Node implements AutoCloseable {
    /** With the bounds on each read, this keeps a flood from starving the timers. */
    private static final int READ_ROUNDS_PER_TURN = 16;

    /** The handles that a node works through but does not own. */
    public record Handles(RouteNetlink netlink, KernelEvents events, DescriptorSet inputs, RelaySysctls sysctls) {}

    private final long startNanos = System.nanoTime();
    private final Handles kernel;
    private final Faults faults;
    private final LinkSensors sensors;
    private final HostWatch host;
    private final Interfaces interfaces;
    private final RouteTranslator translator;
    private final Reconciler reconciler;
    private final NeighborEntries entries;
    private final SysctlKeeper sysctls;
    private final @Nullable OnDemand onDemand;
    /** That of the TUN device's routes comes first, so that a packet whose route goes is caught. */
    private final List<Reconciler> reconcilers = new ArrayList<>();

    private final Dispatcher dispatcher;
    private final RouterLifecycle routing;
    private Config config;
    private List<Candidate> candidates = List.of();
    private boolean reconfigured;
    private long nowMillis;

    /** Changes nothing in the kernel before its first turn. */
    public Node(Config config, Handles kernel, StateFile state, Log log) throws KernelException {
        this.config = config;
        this.kernel = kernel;
        faults = new Faults(log);
        Throttle sensorLog = new Throttle(10, log::warn);
        sensors = LinkSensors.open(config.port(), this::tell, text -> sensorLog.say(text, nowMillis));
        host = new HostWatch(kernel.netlink(), config, faults);
        Throttle interfaceLog = new Throttle(240, log::info);
        interfaces = new Interfaces(
                new ManagedInterface.Surroundings(
                        config.port(), kernel.inputs(), sensors, this::tell, faults, interfaceLog),
                this::poll);
        translator = new RouteTranslator(config.kernel(), interfaces::indexOf);
        reconciler = new Reconciler(kernel.netlink(), translator, faults);
        entries = new NeighborEntries(kernel.netlink(), config.kernel().protocol(), interfaces::indexOf, faults);
        sysctls = new SysctlKeeper(kernel.sysctls(), config.mode().isMultipath(), log);
        onDemand = config.mode().isOnDemand()
                ? new OnDemand(config, kernel.netlink(), sensors, this::tell, faults, log, () -> nowMillis)
                : null;
        if (onDemand != null) {
            translator.leaveTo(onDemand);
            reconcilers.add(onDemand.catchRoutes());
            kernel.inputs().add(onDemand.path().descriptor());
        }
        reconcilers.add(reconciler);
        dispatcher = new Dispatcher(
                interfaces,
                sensors,
                reconciler,
                entries,
                sysctls,
                onDemand == null ? null : onDemand.path(),
                state,
                log);
        routing = new RouterLifecycle(config, interfaces, this::adoptRoutes, dispatcher, state, log, () -> nowMillis);
        kernel.inputs().add(kernel.events().descriptor());
        kernel.inputs().add(sensors.descriptor());
    }

    /** Does all that is due. Returns how many milliseconds may pass, without input, before the next turn. */
    public long turn() throws KernelException {
        // Input comes first: after a pause, the evidence that waited must be seen before any timer judges a link.
        boolean dataWaits = readInputs();
        if (host.refreshIfDue(nowMillis)) {
            follow(host.view());
        }
        sysctls.checkIfDue(nowMillis);
        if (sensors.nextWakeUpMillis() <= nowMillis) {
            sensors.wakeUp(nowMillis);
        }
        // One batch of data a turn, after all else, so that no amount of it delays a hello.
        if (dataWaits && onDemand != null) {
            onDemand.path().read();
        }
        poll();
        entries.reconcileIfDue(nowMillis);
        long kernelMillis =
                Math.min(entries.nextWakeMillis(), Math.min(host.nextWakeMillis(), sysctls.nextWakeMillis()));
        for (Reconciler each : reconcilers) {
            each.reconcile(nowMillis);
            kernelMillis = Math.min(kernelMillis, each.nextWakeMillis());
        }
        long routerMillis = Math.min(routing.nextWakeMillis(), sensors.nextWakeUpMillis());
        return Math.min(routerMillis, kernelMillis) - clockMillis();
    }

    /** Takes effect in the next turn. Settings that need a restart must be unchanged; {@link Reloader} sees to that. */
    public void reconfigure(Config changed) {
        config = changed;
        host.reconfigure(config);
        routing.reconfigure(config);
        reconfigured = true;
    }

    /** The listener is told of each neighbor and route that comes, changes or goes. It must not block. */
    public void listen(Consumer<Action> listener) {
        dispatcher.listen(listener);
    }

    /** Takes effect in the next turn. */
    public Reply take(StationReport report) {
        nowMillis = clockMillis();
        try {
            Peer peer = report.peerAmong(routing.router()
                    .map(router -> router.status(nowMillis).neighbors())
                    .orElse(List.of()));
            tell(new Event.StationReported(peer, report.counters()));
            return new Reply(true, "");
        } catch (Failure unknown) {
            return Reply.failed(unknown);
        }
    }

    public KernelFindings findings() {
        return new KernelFindings(
                sysctls.unmet(),
                interfaces.status(),
                KernelCheck.meshForwarding(candidates),
                routing.heldBack(),
                onDemand == null ? List.of() : onDemand.heldBack());
    }

    public Snapshot snapshot(Snapshot.Detail detail) {
        long atMillis = clockMillis();
        Optional<Router> running = routing.router();
        return new Snapshot(
                config.mode(),
                atMillis,
                interfaces.status(),
                faults.totals(),
                running.map(each -> each.status(atMillis)),
                running.filter(each -> detail.includes(Snapshot.Detail.ROUTES))
                        .map(Router::routes)
                        .orElse(List.of()),
                running.filter(each -> detail.includes(Snapshot.Detail.TOPOLOGY))
                        .map(Router::topology)
                        .orElse(new Topology(List.of(), List.of())),
                onDemand == null ? DataPathStatus.NONE : onDemand.path().status(),
                ConfigStatus.DEFAULT);
    }

    /** Reads all but data packets, and returns whether some of those wait. */
    private boolean readInputs() throws KernelException {
        int data = onDemand == null ? -1 : onDemand.path().descriptor();
        for (int round = 0; round < READ_ROUNDS_PER_TURN; round++) {
            nowMillis = clockMillis();
            int[] ready = kernel.inputs().ready();
            if (ready.length == 0 || (ready.length == 1 && ready[0] == data)) {
                return ready.length == 1;
            }
            for (int descriptor : ready) {
                nowMillis = clockMillis();
                if (descriptor == kernel.events().descriptor()) {
                    readKernelEvents();
                } else if (descriptor == sensors.descriptor()) {
                    sensors.read(nowMillis);
                } else if (descriptor != data) {
                    interfaces.read(descriptor, nowMillis);
                }
            }
        }
        return true;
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
            host.notice(event, nowMillis);
            interfaces.notice(event);
            sysctls.notice(event, nowMillis);
            entries.notice(event, nowMillis);
            reconcilers.forEach(each -> each.notice(event, nowMillis));
            sensors.kernelEvent(event);
        }
    }

    private void follow(HostView view) {
        candidates = Candidate.survey(config, view);
        Exports exports = Exports.of(config, view, candidates);
        SourceAddresses sources = SourceAddresses.of(view, candidates, exports);
        UplinkGuard guard = UplinkGuard.of(view, candidates);
        List<Prefix> meshPrefixes = List.of();
        if (onDemand != null) {
            MeshPrefixes prefixes = OnDemand.meshPrefixes(config, view, candidates);
            meshPrefixes = prefixes.all();
            if (!onDemand.update(prefixes, candidates, sources, guard)) {
                host.retryLater(nowMillis);
            }
            sysctls.catchOn(config.tunName(), prefixes.hasIpv6());
        }
        sysctls.update(view, candidates, exports, nowMillis);
        if (!interfaces.update(candidates, config, nowMillis)) {
            host.retryLater(nowMillis);
        }
        if (reconfigured) {
            reconfigured = false;
            sysctls.releaseUnneeded(candidates);
        }
        translator.use(sources);
        routing.update(candidates, exports, guard, meshPrefixes);
        reconciler.interfacesChanged(nowMillis);
    }

    private Set<Peer> adoptRoutes() {
        return translator.peers(reconciler.adopt(nowMillis), interfaces.joined());
    }

    private void tell(Event event) {
        routing.tell(event);
    }

    private void poll() {
        routing.poll();
    }

    private long clockMillis() {
        return (System.nanoTime() - startNanos) / 1_000_000;
    }

    /** Stops for good: tells the neighbors, and removes the routes and sysctls even if the router is broken. */
    public void withdraw() throws KernelException {
        nowMillis = clockMillis();
        try {
            routing.end(new Event.Stop());
        } finally {
            try {
                entries.removeAll(nowMillis);
                reconciler.removeAll(nowMillis);
            } finally {
                kernel.sysctls().restoreAll();
            }
        }
    }

    /** Whatever was not withdrawn goes on forwarding, for the next run to adopt. */
    @Override
    public void close() {
        nowMillis = clockMillis();
        try {
            routing.end(new Event.Suspend());
        } finally {
            interfaces.close();
            sensors.close();
            if (onDemand != null) {
                onDemand.close();
            }
        }
    }
}
