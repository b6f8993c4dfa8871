package org.starmesh.lab.benchmark;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.starmesh.kernel.netlink.Ack;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteChange;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.MeshNode;

/** How long kernel-bridge takes to add, change and remove many routes, acknowledgements included. */
record RoutesBenchmark(int routes, int runs) implements Benchmark {
    private static final int PROTOCOL = 143;
    private static final int FIRST_DESTINATION = 0x0a80_0000;
    private static final int FIRST_GATEWAY = 0x0a01_0002;
    private static final int GATEWAYS = 8;

    static RoutesBenchmark of(BenchmarkOptions options) {
        return new RoutesBenchmark(options.routes(5000), options.runs(5));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (Mesh mesh = Mesh.of(MeshLayout.unlinked(1))) {
            Namespace namespace = mesh.node(0).namespace();
            try (RouteNetlink netlink = namespace.call(RouteNetlink::open)) {
                return measure(netlink, namespace);
            } catch (KernelException | UnknownHostException e) {
                throw new LabException("cannot change the routes", e);
            }
        }
    }

    private Figures measure(RouteNetlink netlink, Namespace namespace) throws KernelException, UnknownHostException {
        int index = netlink.devices().stream()
                .filter(device -> device.name().equals(MeshNode.interfaceOn(0)))
                .findFirst()
                .orElseThrow()
                .index();
        List<KernelRoute> first = table(index, 0);
        List<KernelRoute> moved = table(index, 1);
        double[] add = new double[runs];
        double[] replace = new double[runs];
        double[] delete = new double[runs];
        for (int run = 0; run < runs; run++) {
            add[run] = millis(netlink, first, RouteChange.Add::new);
            requireInstalled(namespace, routes);
            replace[run] = millis(netlink, moved, RouteChange.Replace::new);
            requireInstalled(namespace, routes);
            delete[run] = millis(netlink, moved, RouteChange.Delete::new);
            requireInstalled(namespace, 0);
        }
        return new Figures()
                .add("routes", routes)
                .add("first_add_ms", add[0], 1)
                .add("add_ms", Figures.median(add), 1)
                .add("replace_ms", Figures.median(replace), 1)
                .add("delete_ms", Figures.median(delete), 1);
    }

    private List<KernelRoute> table(int interfaceIndex, int gatewayShift) throws UnknownHostException {
        List<KernelRoute> table = new ArrayList<>();
        for (int i = 0; i < routes; i++) {
            NextHop hop = NextHop.via(interfaceIndex, address(FIRST_GATEWAY + (i + gatewayShift) % GATEWAYS));
            table.add(new KernelRoute(
                    address(FIRST_DESTINATION + i),
                    32,
                    KernelRoute.UNICAST,
                    KernelRoute.MAIN_TABLE,
                    PROTOCOL,
                    0,
                    Optional.empty(),
                    List.of(hop)));
        }
        return table;
    }

    private static double millis(
            RouteNetlink netlink, List<KernelRoute> table, Function<KernelRoute, RouteChange> change)
            throws KernelException {
        double start = Wait.now();
        for (Ack ack : netlink.apply(table.stream().map(change).toList())) {
            if (!ack.isOk()) {
                throw new LabException("the kernel refused a route: " + ack);
            }
        }
        return 1e3 * (Wait.now() - start);
    }

    /** Counts with ip(8), so that the check does not depend on the code that is measured. */
    private static void requireInstalled(Namespace namespace, int expected) {
        long found = namespace
                .ip("route show table all protocol " + PROTOCOL)
                .lines()
                .count();
        if (found != expected) {
            throw new LabException("the kernel has " + found + " routes where " + expected + " were expected");
        }
    }

    private static InetAddress address(int bits) throws UnknownHostException {
        return InetAddress.getByAddress(
                ByteBuffer.allocate(Integer.BYTES).putInt(bits).array());
    }
}
