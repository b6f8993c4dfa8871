package org.starmesh.lab.wifi;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonSetup;

/** A mesh on the {@link WifiAir}, routed by daemons or by the {@link Oracle}. */
public final class WifiMesh implements AutoCloseable {
    /** The model runs on one core, and its work for each frame grows with the nodes. */
    public static final int MAX_NODES = 100;

    public static final int DEFAULT_SETTLE_SECONDS = 180;
    /** How long to wait for the last packets. A radio may queue a frame for up to half a second at each hop. */
    public static final double LINGER_SECONDS = 1;

    private final WifiAir air;
    private final Mesh mesh;
    private final List<ChildProcess> routeMonitors;
    private final @Nullable Oracle oracle;

    private WifiMesh(Lab lab, DaemonSetup setup, Places places, long seed) {
        air = new WifiAir(lab, places.nodes(), seed);
        mesh = new Mesh(lab, air, MeshLayout.unlinked(places.nodes()), Mesh.HOST_ADDRESSES);
        routeMonitors = mesh.nodes().stream()
                .map(node -> node.namespace().start(List.of("ip", "-4", "monitor", "route")))
                .toList();
        if (setup.kind().equals(DaemonKind.ORACLE)) {
            oracle = new Oracle(mesh.nodes());
            oracle.follow(places);
        } else {
            oracle = null;
            mesh.startAllWithRadios(setup);
            if (setup.getsMacFeedback() && !setup.kind().isBabeld()) {
                air.giveMacFeedback(mesh.nodes());
            }
        }
    }

    public static WifiMesh start(DaemonSetup setup, Places places, long seed) {
        return Lab.openFor(lab -> {
            WifiMesh wifi = new WifiMesh(lab, setup, places, seed);
            wifi.moveTo(places);
            return wifi;
        });
    }

    /** Starts the daemons with all radios out of range of each other, until {@link #moveTo} is called. */
    public static WifiMesh startApart(DaemonSetup setup, Places places, long seed) {
        return Lab.openFor(lab -> new WifiMesh(lab, setup, places, seed));
    }

    public Mesh mesh() {
        return mesh;
    }

    public WifiAir air() {
        return air;
    }

    public void moveTo(Places places) {
        air.arrange(places);
        if (oracle != null) {
            oracle.follow(places);
        }
    }

    /** How many routes through a gateway have been added or replaced so far, on all nodes. Removals are not counted. */
    public long routeChanges() {
        return routeMonitors.stream()
                .flatMap(monitor -> monitor.out().lines())
                .filter(line ->
                        line.contains(" via ") && !line.startsWith("Deleted") && !line.startsWith("unreachable"))
                .count();
    }

    @Override
    public void close() {
        mesh.close();
    }
}
