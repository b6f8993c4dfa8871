package org.starmesh.lab;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A mesh on the {@link WifiAir}, routed by daemons or by the {@link Oracle}. */
final class WifiMesh implements AutoCloseable {
    /** The model runs on one core, and its work for each frame grows with the nodes. */
    static final int MAX_NODES = 100;

    static final int USUAL_SETTLE_SECONDS = 180;
    /** The radios hold a frame for up to half a second at each hop. */
    static final double LINGER_SECONDS = 1;

    private final WifiAir air;
    private final Mesh mesh;
    private final List<Child> routeMonitors;
    private final @Nullable Oracle oracle;

    private WifiMesh(Lab lab, Contender contender, Places places, long seed) {
        air = new WifiAir(lab, places.nodes(), seed);
        mesh = new Mesh(lab, air, Layout.unlinked(places.nodes()), Mesh.HOST_ADDRESSES);
        routeMonitors = mesh.nodes().stream()
                .map(node -> node.namespace().start(List.of("ip", "-4", "monitor", "route")))
                .toList();
        if (contender.daemon() == Daemon.ORACLE) {
            oracle = new Oracle(mesh.nodes());
            oracle.follow(places);
        } else {
            oracle = null;
            mesh.startAllWithRadios(contender);
            if (contender.getsMacFeedback() && !contender.daemon().isBabeld()) {
                air.giveMacFeedback(mesh.nodes());
            }
        }
    }

    static WifiMesh start(Contender contender, Places places, long seed) {
        return Lab.openFor(lab -> {
            WifiMesh wifi = new WifiMesh(lab, contender, places, seed);
            wifi.moveTo(places);
            return wifi;
        });
    }

    /** Nobody hears anybody until the first move. */
    static WifiMesh startApart(Contender contender, Places places, long seed) {
        return Lab.openFor(lab -> new WifiMesh(lab, contender, places, seed));
    }

    Mesh mesh() {
        return mesh;
    }

    WifiAir air() {
        return air;
    }

    void moveTo(Places places) {
        air.arrange(places);
        if (oracle != null) {
            oracle.follow(places);
        }
    }

    /** The next hops that have been written to the kernels so far. A removal is not counted. */
    long routeChanges() {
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
