package org.starmesh.daemon.node;

import java.io.DataInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Capacity;
import org.starmesh.core.Constant;
import org.starmesh.core.Cost;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Nameplate;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.HostName;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.fib.Reconciler;
import org.starmesh.daemon.fib.RouteTranslator;
import org.starmesh.daemon.fib.SourceRouting;
import org.starmesh.daemon.iface.Interfaces;
import org.starmesh.daemon.netstate.AddressChoice.IdSource;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.UplinkGuard;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.text.Log;

/** The router's life: starts it once there is an id, and keeps its settings and announcements current. */
final class RouterLifecycle implements Part, Diagnosable {
    private final Interfaces interfaces;
    private final Reconciler reconciler;
    private final RouteTranslator translator;
    private final Dispatcher dispatcher;
    private final StateFile state;
    private final boolean continuesEarlierRun;
    private final boolean routesBySource;
    private final Log log;
    private final Clock clock;
    private final Capacity capacity;
    private final Queue<Event> events;
    private final ImportFilter filter;
    private Config config;
    private boolean reconfigured;
    private @Nullable Router router;
    private @Nullable Identity identity;
    private boolean routerKnowsExports;
    private List<Prefix> meshPrefixes = List.of();

    RouterLifecycle(
            Config config,
            Interfaces interfaces,
            Reconciler reconciler,
            RouteTranslator translator,
            Dispatcher dispatcher,
            ImportFilter filter,
            StateFile state,
            boolean continuesEarlierRun,
            boolean routesBySource,
            PartContext context) {
        this.continuesEarlierRun = continuesEarlierRun;
        this.routesBySource = routesBySource;
        this.config = config;
        this.interfaces = interfaces;
        this.reconciler = reconciler;
        this.translator = translator;
        this.dispatcher = dispatcher;
        this.state = state;
        log = context.log();
        clock = context.clock();
        capacity = context.capacity();
        events = context.events();
        this.filter = filter;
    }

    /** Takes effect with the next update. */
    void reconfigure(Config changed) {
        config = changed;
        reconfigured = true;
    }

    void update(
            List<Candidate> candidates, List<IdSource> idSources, UplinkGuard guard, List<Prefix> currentMeshPrefixes) {
        // Events that were queued before this update belong to the present router, and must not reach a new one.
        deliverEvents();
        boolean unsettled = filter.update(config, guard) || reconfigured || !currentMeshPrefixes.equals(meshPrefixes);
        meshPrefixes = currentMeshPrefixes;
        reconfigured = false;
        Optional<String> outdated =
                identity == null ? Optional.empty() : identity.whyOutdated(candidates, idSources, hasNeighbors());
        if (identity == null || outdated.isPresent()) {
            start(candidates, idSources, outdated);
        } else if (unsettled) {
            events.add(new Event.Reconfigure(settings(identity.id())));
        }
    }

    /** A new router is told all the exports, and from then on only their changes. */
    void announce(Exports exports, Exports.Change change) {
        if (router == null) {
            return;
        }
        if (!routerKnowsExports) {
            routerKnowsExports = true;
            Map<Prefix, Cost> all = new HashMap<>();
            exports.prefixes()
                    .forEach(prefix -> all.put(prefix, exports.costOf(prefix).orElseThrow()));
            events.add(new Event.AnnounceChange(all, Set.of()));
        } else if (!change.announced().isEmpty() || !change.withdrawn().isEmpty()) {
            events.add(new Event.AnnounceChange(change.announced(), change.withdrawn()));
        }
    }

    private void start(List<Candidate> candidates, List<IdSource> idSources, Optional<String> reason) {
        if (Identity.choose(config, candidates, idSources, Optional.empty()).isEmpty()) {
            return;
        }
        Set<Peer> inherited = identity == null ? translator.peers(reconciler.adopt(), interfaces.joined()) : Set.of();
        // The neighbors of a router that resumes know it by the id that it had, whichever address comes first today.
        // Routes alone cannot tell that it resumes, since an on-demand mode may have left none.
        boolean resumes = identity == null && (continuesEarlierRun || !inherited.isEmpty());
        Identity chosen = Identity.choose(config, candidates, idSources, resumes ? state.id() : Optional.empty())
                .orElseThrow();
        end(new Event.Stop());
        log.info("routing as " + chosen.id() + " in mode " + config.mode().label()
                + reason.map(why -> ", since " + why).orElse("")
                + (inherited.isEmpty() ? "" : ", with the routes of an earlier run"));
        if (!capacity.isFull()) {
            log.info("this node's memory holds " + capacity.routers() + " routers and " + capacity.prefixes()
                    + " prefixes");
        }
        identity = chosen;
        routerKnowsExports = false;
        state.useId(chosen.id());
        Settings settings = settings(chosen.id()).withEpoch(state.epoch()).withInheritedNextHops(inherited);
        router = config.mode().start(settings, seededRandom());
        for (MeshInterface joined : interfaces.joined()) {
            events.add(new Event.InterfaceUp(joined));
        }
        interfaces.linkAddresses().forEach(events::add);
    }

    private Settings settings(RouterId id) {
        Settings settings = Settings.of(id).withCapacity(capacity);
        for (Map.Entry<Constant, Long> constant : config.constants().entrySet()) {
            settings = settings.with(constant.getKey(), constant.getValue());
        }
        return filter.applyTo(settings)
                .withMeshPrefixes(meshPrefixes)
                .withSourceSpecificRoutes(routesBySource)
                .withDiagnostics(true)
                .withExclusivePrefixes(SharedPrefixWatch.exclusiveIn(config))
                .withBlockedNeighbors(config.neighbors().blocked())
                .withCostFactors(config.neighbors().costFactors())
                .withNameplate(new Nameplate(
                        config.get(DaemonSettings.NAME).orElseGet(HostName::read), config.get(DaemonSettings.POSITION)))
                .withSurveysAnswered(config.get(DaemonSettings.ANSWER_SURVEYS))
                .withDrift(config.drift())
                .withKeyring(config.keyring());
    }

    private boolean hasNeighbors() {
        return neighbors().stream().anyMatch(each -> each.state() == NeighborStatus.State.UP);
    }

    List<NeighborStatus> neighbors() {
        return router == null ? List.of() : router.status(clock.nowMillis()).neighbors();
    }

    /**
     * Ends the router, and carries out its last actions.
     *
     * @param how {@link Event.Stop} or {@link Event.Suspend}
     */
    void end(Event how) {
        try {
            deliverEvents();
            List<NeighborStatus> neighbors = neighbors();
            events.add(how);
            runDue();
            neighbors.forEach(neighbor -> dispatcher.forget(neighbor.peer()));
        } finally {
            router = null;
        }
    }

    /** Empties the queue into the router. While there is no router, events are dropped: a new one is told the state. */
    void deliverEvents() {
        for (Event event = events.poll(); event != null; event = events.poll()) {
            if (router != null) {
                router.handle(event, clock.nowMillis());
            }
        }
    }

    @Override
    public void runDue() {
        deliverEvents();
        if (router != null) {
            dispatcher.poll(router);
            // An action may have caused an event, and that event may set a timer.
            deliverEvents();
        }
    }

    @Override
    public long nextWakeMillis() {
        return router == null ? Router.NEVER : router.nextWakeMillis();
    }

    Optional<Router> router() {
        return Optional.ofNullable(router);
    }

    List<KernelStatus.HeldBack> heldBack() {
        return router == null ? List.of() : filter.heldBack(router);
    }

    @Override
    public List<Finding> problems() {
        return router == null || routesBySource
                ? List.of()
                : SourceRouting.lack(router.refused().keySet(), config.filter());
    }

    @Override
    public List<Finding> notes() {
        return router == null ? List.of() : filter.forbidden(router, id().orElseThrow());
    }

    Optional<RouterId> id() {
        return Optional.ofNullable(identity).map(Identity::id);
    }

    /** The seed does not come from the clock, since boards without a clock battery all boot with the same time. */
    private static SplittableRandom seededRandom() {
        try (DataInputStream entropy = new DataInputStream(new FileInputStream("/dev/urandom"))) {
            return new SplittableRandom(entropy.readLong());
        } catch (IOException e) {
            return new SplittableRandom(new SecureRandom().nextLong());
        }
    }
}
