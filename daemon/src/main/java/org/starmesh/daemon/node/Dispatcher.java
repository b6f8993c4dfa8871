package org.starmesh.daemon.node;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.fib.NeighborEntries;
import org.starmesh.daemon.fib.Reconciler;
import org.starmesh.daemon.iface.Interfaces;
import org.starmesh.daemon.ondemand.DataPath;
import org.starmesh.daemon.sensing.Ipv6NextHops;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.daemon.sysctl.SysctlKeeper;
import org.starmesh.kernel.MacAddress;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;
import org.starmesh.text.Names;

/** Carries out the router's actions. */
final class Dispatcher {
    private final Interfaces interfaces;
    private final LinkSensors sensors;
    private final Reconciler reconciler;
    private final NeighborEntries entries;
    private final SysctlKeeper sysctls;
    private final @Nullable DataPath dataPath;
    private final StateFile state;
    private final Clock clock;
    private final Log log;
    private final Throttle neighborLog;
    private final Ipv6NextHops ipv6NextHops;
    private Consumer<Action> listener = action -> {};

    Dispatcher(
            Interfaces interfaces,
            LinkSensors sensors,
            Reconciler reconciler,
            NeighborEntries entries,
            SysctlKeeper sysctls,
            @Nullable DataPath dataPath,
            StateFile state,
            PartContext context) {
        this.interfaces = interfaces;
        this.sensors = sensors;
        this.reconciler = reconciler;
        this.entries = entries;
        this.sysctls = sysctls;
        this.dataPath = dataPath;
        this.state = state;
        clock = context.clock();
        log = context.log().about(Topic.LINK);
        neighborLog = context.infoLog(Topic.LINK, 120);
        ipv6NextHops = new Ipv6NextHops(sensors, clock);
    }

    void listen(Consumer<Action> changes) {
        listener = changes;
    }

    void poll(Router router) {
        for (Action action : router.poll(clock.nowMillis())) {
            if (action instanceof Action.Release release) {
                // Its next hop may be a link-local address that this very poll has first named.
                ipv6NextHops.used(release.nextHop());
                ipv6NextHops.resolve(router);
            }
            if (dataPath == null || !dataPath.perform(action)) {
                perform(action);
            }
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

    private void perform(Action action) {
        if (action instanceof Action.Broadcast broadcast) {
            interfaces.broadcast(broadcast);
        } else if (action instanceof Action.Unicast unicast) {
            interfaces.unicast(unicast);
        } else if (action instanceof Action.Train train) {
            interfaces.train(train);
        } else if (action instanceof Action.Probe probe) {
            sensors.probe(probe.to());
        } else if (action instanceof Action.SetNeighborEntry entry) {
            entries.want(entry.peer(), new MacAddress(entry.mac()));
        } else if (action instanceof Action.RemoveNeighborEntry entry) {
            entries.withdraw(entry.peer());
        } else if (action instanceof Action.SaveEpoch save) {
            state.save(save.epoch());
        } else if (action instanceof Action.Resumed) {
            reconciler.sweep();
        } else if (action instanceof Action.Warning warning) {
            log.warn(warning.text());
        } else {
            follow(action);
            listener.accept(action);
        }
    }

    private void follow(Action change) {
        if (change instanceof Action.SetRoute set) {
            if (!set.route().prefix().address().isIpv4()) {
                sysctls.enableIpv6Forwarding();
            }
            set.route().nextHops().forEach(hop -> ipv6NextHops.used(hop.peer()));
            reconciler.want(set.route());
        } else if (change instanceof Action.RemoveRoute remove) {
            reconciler.withdraw(remove.prefix());
        } else if (change instanceof Action.NeighborUp up) {
            sensors.peerUp(up.peer());
            neighborLog.log("neighbor " + up.router() + " (" + up.peer() + ") is up");
        } else if (change instanceof Action.NeighborDown down) {
            forget(down.peer());
            neighborLog.log("neighbor " + down.router() + " (" + down.peer() + ") is down: " + Names.of(down.reason()));
        } else {
            throw new IllegalStateException("the daemon cannot perform " + change);
        }
    }
}
