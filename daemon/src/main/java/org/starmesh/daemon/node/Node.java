package org.starmesh.daemon.node;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.Topology;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.diagnosis.NodeView;
import org.starmesh.daemon.diagnosis.RedistributionLoops;
import org.starmesh.daemon.fib.NeighborEntries;
import org.starmesh.daemon.fib.Reconciler;
import org.starmesh.daemon.fib.RouteTranslator;
import org.starmesh.daemon.fib.SupportingRoutes;
import org.starmesh.daemon.iface.Interfaces;
import org.starmesh.daemon.iface.LinkFindings;
import org.starmesh.daemon.nat.NatRenewal;
import org.starmesh.daemon.netstate.AddressChoice;
import org.starmesh.daemon.netstate.ExportReport;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetStateWatch;
import org.starmesh.daemon.ondemand.DataPath;
import org.starmesh.daemon.ondemand.OnDemand;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.daemon.status.ConfigStatus;
import org.starmesh.daemon.status.DataPathStatus;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.daemon.status.Naming;
import org.starmesh.daemon.status.RouteLookup;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.TraceTarget;
import org.starmesh.daemon.sysctl.RelaySysctls;
import org.starmesh.daemon.sysctl.SysctlKeeper;
import org.starmesh.daemon.tunnel.EndpointGuard;
import org.starmesh.daemon.tunnel.TunnelWatch;
import org.starmesh.daemon.uplink.UplinkChecks;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.tunnel.WireGuardReader;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** Wires the parts together and gives each its turn. Every method must be called on the routing loop's thread. */
public final class Node implements AutoCloseable {
    /** Each read is bounded too, so a flood of input cannot starve the timers. */
    private static final int READ_ROUNDS_PER_TURN = 16;

    /** The kernel handles that a node uses. Whoever made the node closes them. */
    public record Handles(RouteNetlink netlink, KernelEvents events, DescriptorSet inputs, RelaySysctls sysctls) {}

    private final StepClock clock = new StepClock();
    private final RouterNames names = new RouterNames(clock);
    private final PartContext context;
    private final Handles kernel;
    private final Mode mode;
    private final LinkSensors sensors;
    private final TunnelWatch tunnels;
    private final Interfaces interfaces;
    private final Reconciler reconciler;
    private final NeighborEntries entries;
    private final SysctlKeeper sysctls;
    private final @Nullable OnDemand onDemand;
    private final SharedPrefixWatch shared;
    private final InquiryDesk inquiries;
    private final Dispatcher dispatcher;
    private final RouterLifecycle lifecycle;
    private final NetStateFollower follower;
    private final UplinkChecks uplinks;
    private final Exports exports = new Exports();
    private final ExportReport exportReport;

    /** In the order in which they run: those that make events, the router, and those that write to the kernel. */
    private final List<Part> parts = new ArrayList<>();

    /** Changes nothing in the kernel before its first turn. */
    public Node(Config config, Handles kernel, StateFile state, Log log) throws KernelException {
        this.kernel = kernel;
        mode = config.mode();
        context = new PartContext(clock, log);
        exportReport = new ExportReport(exports, mode, context);
        RouteNetlink netlink = kernel.netlink();
        sensors = LinkSensors.open(config.port(), context);
        tunnels = new TunnelWatch(config, new WireGuardReader(WireGuardReader.SOCKET_FOLDER), context);
        interfaces = new Interfaces(config.port(), kernel.inputs(), sensors, context);
        tunnels.listen(() -> interfaces.useWireGuard(tunnels::wireGuard, tunnels::isUnread));
        RouteTranslator translator = new RouteTranslator(config.kernel(), interfaces::indexOf);
        reconciler = new Reconciler(netlink, translator, context);
        sensors.useRoutes(reconciler::wanted);
        entries = new NeighborEntries(netlink, config.kernel().protocol(), interfaces::indexOf, context);
        sysctls = new SysctlKeeper(kernel.sysctls(), mode.isMultipath(), context);
        onDemand = mode.isOnDemand() ? new OnDemand(config, netlink, sensors, context) : null;
        DataPath dataPath = onDemand == null ? null : onDemand.path();
        ImportFilter filter = new ImportFilter(names, context);
        shared =
                new SharedPrefixWatch(config, prefix -> !exports.matches(prefix).isEmpty(), names, context);
        NetStateWatch watch = new NetStateWatch(netlink, config, context);
        Predicate<Prefix> isCaught = prefix ->
                onDemand != null && onDemand.catchAllRoutes().wanted(prefix).isPresent();
        EndpointGuard endpoints = new EndpointGuard(
                tunnels,
                new EndpointGuard.Surroundings(
                        config.kernel(), watch, exports, interfaces, translator, reconciler, isCaught),
                context);
        inquiries = new InquiryDesk(config.port(), watch::view, context);
        dispatcher = new Dispatcher(
                interfaces,
                sensors,
                reconciler,
                entries,
                sysctls,
                dataPath,
                filter,
                shared,
                endpoints,
                inquiries,
                state,
                names,
                context);
        boolean continuesEarlierRun = kernel.sysctls().continuesEarlierRun();
        boolean routesBySource = netlink.routesBySource();
        SupportingRoutes supporting = new SupportingRoutes(
                config.kernel(),
                reconciler,
                Optional.ofNullable(onDemand).map(OnDemand::catchAllRoutes),
                exports,
                routesBySource);
        lifecycle = new RouterLifecycle(
                config,
                interfaces,
                reconciler,
                translator,
                dispatcher,
                filter,
                state,
                continuesEarlierRun,
                routesBySource,
                context);
        AddressChoice choice = new AddressChoice(state.sources(), state::useSources);
        follower = new NetStateFollower(
                config,
                watch,
                choice,
                tunnels,
                exports,
                onDemand,
                sysctls,
                interfaces,
                lifecycle,
                translator,
                reconciler,
                supporting);

        uplinks = new UplinkChecks(
                config,
                exports,
                watch::view,
                prefix -> reconciler.wanted(prefix).isPresent(),
                kernel.inputs(),
                state,
                continuesEarlierRun,
                context);

        parts.addAll(List.of(follower, tunnels, uplinks, interfaces, sysctls, sensors));
        if (onDemand == null) {
            parts.addAll(List.of(lifecycle, endpoints, entries, supporting, reconciler));
        } else {
            // Catch-all routes to the TUN device are reconciled first. Otherwise a packet could fall between a
            // removed route and its catch-all.
            parts.addAll(List.of(
                    onDemand, lifecycle, endpoints, entries, onDemand.catchAllRoutes(), supporting, reconciler));
            translator.leaveTo(onDemand);
            kernel.inputs().add(onDemand.path().descriptor());
        }
        NatRenewal nat = new NatRenewal(log);
        supporting.listenToUplinks(nat::useUplinks);
        parts.addAll(List.of(nat, shared));
        RedistributionLoops.watch(exports, log);
        kernel.inputs().add(kernel.events().descriptor());
        kernel.inputs().add(sensors.descriptor());
        kernel.inputs().add(tunnels.descriptor());
    }

    /** Does all that is due. Returns how many milliseconds may pass, without input, before the next turn. */
    public long turn() throws KernelException {
        // Input comes first: after a pause, the packets that waited must be seen before a timer declares a link dead.
        readInputs();
        parts.forEach(Part::runDue);
        long wakeMillis = Router.NEVER;
        for (Part part : parts) {
            wakeMillis = Math.min(wakeMillis, part.nextWakeMillis());
        }
        clock.tick();
        return wakeMillis - clock.nowMillis();
    }

    private void readInputs() throws KernelException {
        boolean mayHaveMore = true;
        for (int round = 0; mayHaveMore && round < READ_ROUNDS_PER_TURN; round++) {
            mayHaveMore = false;
            clock.tick();
            for (int descriptor : kernel.inputs().ready()) {
                clock.tick();
                mayHaveMore |= read(descriptor);
                // Delivering at once gives each event the time at which it was read, and keeps the queue short.
                lifecycle.deliverEvents();
            }
        }
    }

    private boolean read(int descriptor) {
        if (descriptor == kernel.events().descriptor()) {
            for (KernelEvent event : readKernelEvents()) {
                parts.forEach(part -> part.notice(event));
            }
            return true;
        }
        for (Part part : parts) {
            if (part.read(descriptor)) {
                return true;
            }
        }
        return false;
    }

    private List<KernelEvent> readKernelEvents() {
        try {
            return kernel.events().read();
        } catch (KernelException failure) {
            context.faults().netlinkFailed(Failure.reason(failure));
            return List.of(new KernelEvent.Overflow());
        }
    }

    /** Takes effect in the next turn. The caller must leave unchanged the settings that need a restart. */
    public void reconfigure(Config changed) {
        uplinks.reconfigure(changed);
        follower.reconfigure(changed);
        shared.reconfigure(changed);
    }

    /** The listener is told of each neighbor and route that comes, changes or goes. It must not block. */
    public void listen(Consumer<Action> listener) {
        dispatcher.listen(listener);
    }

    public Naming naming() {
        return names;
    }

    /** The router acts on the report in the next turn. */
    public Reply take(StationReport report) {
        clock.tick();
        try {
            Peer peer = report.peerAmong(lifecycle.neighbors(), names.directory());
            context.events().add(new Event.StationReported(peer, report.counters()));
            lifecycle.deliverEvents();
            return new Reply(true, "");
        } catch (Failure unknown) {
            return Reply.failed(unknown);
        }
    }

    /** The route to an address, a prefix, a router's id or a name, with the reasons for it. */
    public RouteLookup lookUp(String target) throws Failure {
        return routeFinder().find(target);
    }

    /** The address to trace for an address, a router's id or a name. */
    public TraceTarget traceTarget(String target) throws Failure {
        return routeFinder().traceTarget(target);
    }

    public InquiryDesk inquiries() {
        clock.tick();
        return inquiries;
    }

    public boolean isRouting() {
        return lifecycle.router().isPresent();
    }

    private RouteFinder routeFinder() throws Failure {
        Router router = lifecycle
                .router()
                .orElseThrow(() -> new Failure(
                        "this node does not route yet, since no interface has an address", "run 'starmesh doctor'"));
        List<Prefix> meshPrefixes = onDemand == null
                ? List.of()
                : onDemand.path().status().prefixes().all();
        return new RouteFinder(router, mode, names.directory(), meshPrefixes);
    }

    public KernelStatus findings() {
        Stream<Diagnosable> links = lifecycle.router().stream()
                .map(router -> new LinkFindings(interfaces, router, names.directory(), clock.nowMillis()));
        return new KernelStatus(
                sysctls.unmet(),
                interfaces.status(),
                KernelCheck.meshForwarding(follower.candidates()),
                lifecycle.heldBack(),
                onDemand == null ? List.of() : onDemand.heldBack(),
                KernelStatus.PartFindings.of(Stream.concat(
                                parts.stream()
                                        .filter(Diagnosable.class::isInstance)
                                        .map(Diagnosable.class::cast),
                                Stream.concat(Stream.of(exportReport), links))
                        .toList()));
    }

    /** For the checks that run off the loop. */
    public NodeView view() {
        clock.tick();
        return NodeView.of(follower.candidates(), exports, lifecycle.router(), names.directory(), clock.nowMillis());
    }

    public Snapshot snapshot(Snapshot.Detail detail) {
        clock.tick();
        Optional<Router> running = lifecycle.router();
        return new Snapshot(
                mode,
                clock.nowMillis(),
                interfaces.status(),
                context.faults().totals(),
                running.map(each -> each.status(clock.nowMillis())),
                running.filter(each -> detail.includes(Snapshot.Detail.ROUTES))
                        .map(Router::routes)
                        .orElse(List.of()),
                running.filter(each -> detail.includes(Snapshot.Detail.TOPOLOGY))
                        .map(Router::topology)
                        .orElse(new Topology(List.of(), List.of())),
                onDemand == null ? DataPathStatus.NONE : onDemand.path().status(),
                ConfigStatus.DEFAULT,
                uplinks.status(),
                shared.status(),
                exportReport.costs(),
                names.directory());
    }

    /** Stops for good: tells the neighbors, and removes the routes and sysctls even if the router is broken. */
    public void withdraw() throws KernelException {
        clock.tick();
        try {
            lifecycle.end(new Event.Stop());
        } finally {
            try {
                entries.removeAll();
                reconciler.removeAll();
            } finally {
                kernel.sysctls().restoreAll();
            }
        }
    }

    /** Unless {@link #withdraw} came first, the routes stay and go on forwarding, for the next run to adopt. */
    @Override
    public void close() {
        clock.tick();
        try {
            lifecycle.end(new Event.Suspend());
        } finally {
            interfaces.close();
            sensors.close();
            tunnels.close();
            uplinks.close();
            if (onDemand != null) {
                onDemand.close();
            }
        }
    }
}
