package org.starmesh.daemon.uplink;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.status.UplinkStatus;

/**
 * What one check tests. Routes that agree in all of this share the check, so it outlives a change of their rule's cost.
 *
 * @param source the source prefix of source-specific routes
 */
record Uplink(String interfaceName, Optional<Address> gateway, Optional<Prefix> source, List<Address> targets) {
    /** The path's rule must have a check. */
    static Uplink of(Exports.Path path) {
        return new Uplink(
                path.interfaceName(), path.gateway(), path.source(), path.rule().check());
    }

    /** Whether the two differ at most in their gateway. */
    boolean isOnLineOf(Uplink other) {
        return interfaceName.equals(other.interfaceName)
                && source.equals(other.source)
                && targets.equals(other.targets);
    }

    UplinkStatus status(
            UplinkStatus.State state, long ageMillis, long holdDownMillis, long failures, Optional<String> obstacle) {
        return new UplinkStatus(
                name(), interfaceName, gateway, source, targets, state, ageMillis, holdDownMillis, failures, obstacle);
    }

    /** Leaves out the targets, as in "eth0 (IPv4 via 192.0.2.1)". */
    String name() {
        return interfaceName + (targets.get(0).isIpv4() ? " (IPv4" : " (IPv6")
                + gateway.map(address -> " via " + address).orElse("")
                + source.map(prefix -> " from " + prefix).orElse("") + ")";
    }
}
