package org.starmesh.kernel;

import static org.starmesh.kernel.Namespace.address;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteChange;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;

/** Runs each test in a network namespace of its own, in which a0 and b0 are the two ends of a veth pair. */
public abstract class InNamespace {
    protected Namespace here;
    protected RouteNetlink netlink;
    protected NetDevice a0;

    @BeforeEach
    void enterNamespace() throws Exception {
        here = new Namespace();
        here.ip(
                "link add a0 address 02:00:00:00:00:0a mtu 1400 type veth peer name b0",
                "link set a0 up",
                "link set b0 up",
                "link set lo up",
                "address add 10.0.0.1/32 dev a0");
        netlink = RouteNetlink.open();
        a0 = here.device("a0");
    }

    @AfterEach
    void leaveNamespace() {
        if (netlink != null) {
            netlink.close();
        }
        if (here != null) {
            here.close();
        }
    }

    protected KernelRoute route(String destination, int length, NextHop... hops) throws Exception {
        return new KernelRoute(
                address(destination),
                length,
                KernelRoute.UNICAST,
                KernelRoute.MAIN_TABLE,
                143,
                20,
                Optional.empty(),
                List.of(hops));
    }

    protected NextHop via(String gateway) throws Exception {
        return NextHop.via(a0.index(), address(gateway));
    }

    protected List<RouteChange> manyRoutes(int count) throws Exception {
        List<RouteChange> changes = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            changes.add(new RouteChange.Add(route("10.9." + i / 256 + "." + i % 256, 32, via("10.0.0.2"))));
        }
        return changes;
    }

    protected List<KernelRoute> ourRoutes() throws KernelException {
        return netlink.routes(route -> route.protocol() == 143);
    }
}
