package org.starmesh.daemon.node;

import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Peer;
import org.starmesh.core.Route;
import org.starmesh.core.Router;
import org.starmesh.core.dispatch.ActionHandler;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.fib.NeighborEntries;
import org.starmesh.daemon.fib.Reconciler;
import org.starmesh.daemon.iface.Interfaces;
import org.starmesh.daemon.ondemand.DataPath;
import org.starmesh.daemon.sensing.Ipv6NextHops;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.daemon.sysctl.SysctlKeeper;
import org.starmesh.daemon.tunnel.EndpointGuard;
import org.starmesh.kernel.MacAddress;
import org.starmesh.text.Log;

/** Carries out the router's actions. */
final class Dispatcher implements ActionHandler {
    private final Interfaces interfaces;
    private final LinkSensors sensors;
    private final Reconciler reconciler;
    private final NeighborEntries entries;
    private final SysctlKeeper sysctls;
    private final @Nullable DataPath dataPath;
    private final ImportFilter filter;
    private final SharedPrefixWatch shared;
    private final EndpointGuard endpoints;
    private final InquiryDesk inquiries;
    private final StateFile state;
    private final RouterNames names;
    private final Clock clock;
    private final Log log;
    private final ChangeLog changes;
    private final Ipv6NextHops ipv6NextHops;
    private Consumer<Action> listener = action -> {};

    Dispatcher(
            Interfaces interfaces,
            LinkSensors sensors,
            Reconciler reconciler,
            NeighborEntries entries,
            SysctlKeeper sysctls,
            @Nullable DataPath dataPath,
            ImportFilter filter,
            SharedPrefixWatch shared,
            EndpointGuard endpoints,
            InquiryDesk inquiries,
            StateFile state,
            RouterNames names,
            PartContext context) {
        this.interfaces = interfaces;
        this.sensors = sensors;
        this.reconciler = reconciler;
        this.entries = entries;
        this.sysctls = sysctls;
        this.dataPath = dataPath;
        this.filter = filter;
        this.shared = shared;
        this.endpoints = endpoints;
        this.inquiries = inquiries;
        this.state = state;
        this.names = names;
        clock = context.clock();
        log = context.log();
        changes = new ChangeLog(names, context);
        ipv6NextHops = new Ipv6NextHops(sensors, clock);
    }

    void listen(Consumer<Action> newListener) {
        listener = newListener;
    }

    void poll(Router router) {
        names.follow(router);
        for (Action action : router.poll(clock.nowMillis())) {
            if (!endpoints.admit(action)) {
                continue;
            }
            if (action instanceof Action.Release release) {
                // The packet leaves at once, so its next hop's MAC address cannot wait until the end of the poll.
                ipv6NextHops.used(release.nextHop());
                ipv6NextHops.resolve(router);
            }
            ActionHandler.dispatch(action, this);
        }
        if (dataPath != null) {
            dataPath.flush();
        }
        ipv6NextHops.resolve(router);
    }

    void forget(Peer neighbor) {
        sensors.peerDown(neighbor);
        ipv6NextHops.neighborDown(neighbor);
    }

    private DataPath requireDataPath() {
        return Objects.requireNonNull(dataPath, "only a mode that routes on demand handles data packets");
    }

    @Override
    public void broadcast(Action.Broadcast action) {
        interfaces.broadcast(action);
    }

    @Override
    public void unicast(Action.Unicast action) {
        interfaces.unicast(action);
    }

    @Override
    public void train(Action.Train action) {
        interfaces.train(action);
    }

    @Override
    public void probe(Action.Probe action) {
        sensors.probe(action.to());
    }

    @Override
    public void setRoute(Action.SetRoute action) {
        Route route = action.route();
        if (dataPath != null) {
            dataPath.routeSet(route.prefix());
        }
        if (!route.prefix().address().isIpv4()) {
            sysctls.enableIpv6Forwarding();
        }
        route.nextHops().forEach(hop -> ipv6NextHops.used(hop.peer()));
        changes.routeSet(action, reconciler.wanted(route.prefix()));
        reconciler.want(route);
        listener.accept(action);
    }

    @Override
    public void removeRoute(Action.RemoveRoute action) {
        if (dataPath != null) {
            dataPath.routeRemoved(action.prefix());
        }
        changes.routeRemoved(action, reconciler.wanted(action.prefix()));
        reconciler.withdraw(action.prefix());
        listener.accept(action);
    }

    @Override
    public void watchRoute(Action.WatchRoute action) {
        requireDataPath().watch(action.prefix());
    }

    @Override
    public void release(Action.Release action) {
        requireDataPath().release(action.packet(), action.nextHop());
    }

    @Override
    public void reject(Action.Reject action) {
        requireDataPath().reject(action.packet());
    }

    @Override
    public void encapsulate(Action.Encapsulate action) {
        requireDataPath().encapsulate(action.to(), action.header(), action.packet());
    }

    @Override
    public void deliver(Action.Deliver action) {
        if (!inquiries.intercept(action.packet())) {
            requireDataPath().deliver(action.packet());
        }
    }

    @Override
    public void setNeighborEntry(Action.SetNeighborEntry action) {
        entries.want(action.peer(), new MacAddress(action.mac()));
    }

    @Override
    public void removeNeighborEntry(Action.RemoveNeighborEntry action) {
        entries.withdraw(action.peer());
    }

    @Override
    public void saveEpoch(Action.SaveEpoch action) {
        state.save(action.epoch());
    }

    @Override
    public void resumed(Action.Resumed action) {
        reconciler.sweep();
    }

    @Override
    public void neighborUp(Action.NeighborUp action) {
        sensors.peerUp(action.peer());
        changes.neighborUp(action);
        listener.accept(action);
    }

    @Override
    public void neighborDown(Action.NeighborDown action) {
        forget(action.peer());
        changes.neighborDown(action);
        listener.accept(action);
    }

    @Override
    public void linkSuspected(Action.LinkSuspected action) {
        changes.linkSuspected(action);
    }

    @Override
    public void suspicionCleared(Action.SuspicionCleared action) {
        changes.suspicionCleared(action);
    }

    @Override
    public void prefixFiltered(Action.PrefixFiltered action) {
        filter.warnIfGuarded(action.prefix());
    }

    @Override
    public void prefixShared(Action.PrefixShared action) {
        shared.shared(action.prefix(), action.others());
        action.others().forEach(router -> filter.warnIfForbidden(action.prefix(), router));
    }

    @Override
    public void surveyed(Action.Surveyed action) {
        inquiries.surveyed(action.survey());
    }

    @Override
    public void traced(Action.Traced action) {
        inquiries.traced(action.trace());
    }

    @Override
    public void examine(Action.Examine action) {
        inquiries.examine(action.scope());
    }

    @Override
    public void lookUp(Action.LookUp action) {
        inquiries.lookUp(action);
    }

    @Override
    public void sendRouted(Action.SendRouted action) {
        inquiries.sendRouted(action);
    }

    @Override
    public void warning(Action.Warning action) {
        log.warn(action.text());
    }
}
