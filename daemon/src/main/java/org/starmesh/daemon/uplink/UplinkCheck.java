package org.starmesh.daemon.uplink;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Router;
import org.starmesh.daemon.netstate.RouteMatch;
import org.starmesh.daemon.status.UplinkStatus;
import org.starmesh.daemon.status.UplinkStatus.State;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;

/** Probes one uplink while it has a route and a carrier. It remembers the uplink's failures while it has neither. */
final class UplinkCheck implements AutoCloseable {
    private final Uplink uplink;
    private final DescriptorSet inputs;
    private final UplinkHealth health;
    private RouteMatch match;
    private boolean hasRoute = true;
    private @Nullable UplinkProber prober;
    private Optional<String> obstacle = Optional.empty();

    UplinkCheck(Uplink uplink, RouteMatch match, UplinkHealth health, DescriptorSet inputs) {
        this.uplink = uplink;
        this.match = match;
        this.inputs = inputs;
        this.health = health;
    }

    /** Takes one of the uplink's present routes, or none if it has none. */
    void follow(Optional<RouteMatch> current, long nowMillis) {
        hasRoute = current.isPresent();
        match = current.orElse(match);
        if (!canProbe()) {
            obstacle = Optional.of(hasRoute ? "it has no carrier" : "its route is gone");
            health.fail(nowMillis);
            close();
        }
    }

    private boolean canProbe() {
        return hasRoute && match.hasCarrier();
    }

    long nextProbeMillis() {
        return canProbe() ? health.nextProbeMillis() : Router.NEVER;
    }

    /** A probe that cannot be sent counts as unanswered. */
    void probe(List<InterfaceAddress> own, long nowMillis) {
        health.probing(nowMillis);
        NetDevice device = match.device().orElseThrow();
        List<InetAddress> sources = ProbeSources.of(own, device.index(), match.route());
        if (sources.isEmpty()) {
            obstacle = Optional.of("this node has no address"
                    + uplink.source().map(prefix -> " in " + prefix).orElse("") + " to probe from");
            return;
        }
        try {
            if (prober == null || !prober.device().equals(device)) {
                close();
                prober = new UplinkProber(device, uplink.gateway(), uplink.targets(), inputs);
            }
            prober.probe(sources, health.isRetrying());
            obstacle = Optional.empty();
        } catch (KernelException failure) {
            obstacle = Optional.of(Failure.reason(failure));
        }
    }

    boolean owns(int descriptor) {
        return prober != null && prober.descriptor() == descriptor;
    }

    void read(boolean onlyGateway, long nowMillis) {
        try {
            if (prober != null && prober.read()) {
                health.answered(nowMillis, onlyGateway);
            }
        } catch (KernelException failure) {
            obstacle = Optional.of(Failure.reason(failure));
            close();
        }
    }

    void seekOtherGateway() {
        if (prober != null) {
            prober.probeByRoutes();
        }
    }

    /** The route that was last known. */
    RouteMatch match() {
        return match;
    }

    boolean hasRoute() {
        return hasRoute;
    }

    UplinkHealth health() {
        return health;
    }

    State state() {
        return health.state();
    }

    UplinkStatus status(boolean onlyGateway, long nowMillis) {
        return uplink.status(
                health.state(),
                nowMillis - health.sinceMillis(),
                health.holdDownMillis(nowMillis, onlyGateway),
                health.failures(),
                obstacle);
    }

    /** The next probe opens the sockets again. */
    @Override
    public void close() {
        if (prober != null) {
            prober.close();
            prober = null;
        }
    }
}
