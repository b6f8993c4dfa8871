package org.starmesh.daemon.netstate;

import java.net.Inet4Address;
import java.util.Optional;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/**
 * A kernel route that a redistribution rule matches, by one of its next hops.
 *
 * @param nextHop empty for a route that discards
 * @param device the next hop's interface
 */
public record RouteMatch(
        RedistributionRule rule, KernelRoute route, Optional<NextHop> nextHop, Optional<NetDevice> device) {
    public Prefix prefix() {
        return Addresses.prefixOf(route);
    }

    public Exports.Path path() {
        boolean isChecked = !rule.check().isEmpty();
        return new Exports.Path(
                rule,
                device.map(NetDevice::name).orElse(""),
                route.destination() instanceof Inet4Address,
                isChecked ? nextHop().flatMap(NextHop::gateway).map(Addresses::of) : Optional.empty(),
                isChecked ? Optional.ofNullable(prefix().source()) : Optional.empty());
    }

    public boolean hasCarrier() {
        return device.map(NetDevice::isRunning).orElse(true);
    }
}
