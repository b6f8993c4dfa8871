package org.starmesh.daemon.node;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.diagnosis.Inspection;
import org.starmesh.daemon.diagnosis.NodeView;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.daemon.sysctl.SysctlKeeper;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.wifi.WifiDevice;

/** Looks at the kernel as a daemon would, but needs no privilege and changes nothing. */
public final class KernelCheck {
    private KernelCheck() {}

    /**
     * Reports an interface as UP if a daemon could use it, and lists the sysctls that a daemon would have to change.
     */
    public static KernelStatus withoutDaemon(Config config) throws IOException {
        try (RouteNetlink netlink = RouteNetlink.open()) {
            NetState view = NetState.EMPTY
                    .withInterfacesFrom(netlink)
                    .withRoutesFrom(netlink, config, PartContext.capacityOfThisJvm());
            List<Candidate> candidates = Candidate.survey(config, view);
            Exports exports = Exports.of(config, view, candidates);
            return new KernelStatus(
                    SysctlKeeper.needsOf(candidates, exports, exports.hasIpv6())
                            .with(Optional.empty(), config.mode().isMultipath())
                            .unmet(),
                    candidates.stream().map(Candidate::status).toList(),
                    meshForwarding(candidates),
                    List.of(),
                    List.of(),
                    Inspection.withoutDaemon(
                            config, NodeView.of(candidates, exports, Optional.empty(), Directory.EMPTY, 0)));
        }
    }

    static List<String> meshForwarding(List<Candidate> candidates) {
        return candidates.stream()
                .filter(each ->
                        each.device().filter(KernelCheck::forwardsInMesh).isPresent())
                .map(Candidate::name)
                .toList();
    }

    /** A mesh point that has joined no mesh is skipped, since the kernel reports only its default settings. */
    private static boolean forwardsInMesh(NetDevice device) {
        try (WifiDevice radio = device.isEthernet() && device.isRunning()
                ? WifiDevice.open(device).orElse(null)
                : null) {
            return radio != null && radio.forwardsInMesh();
        } catch (KernelException unknown) {
            return false;
        }
    }
}
