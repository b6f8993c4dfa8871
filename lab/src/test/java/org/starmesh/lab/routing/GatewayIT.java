package org.starmesh.lab.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;

/** A line of five with a gateway at each end. Both translate addresses, and their uplinks lead to the same host. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class GatewayIT {
    private static final MeshLayout LINE = MeshLayout.line(5);
    private static final String HOST = "198.51.100.1";
    private static final int WEST = 0;
    private static final int EAST = 4;
    private static final int CLIENT = 1;

    /**
     * Each hop costs as much as a radio's. A veth would cost 1, and then a single late hello or slow packet train on a
     * busy machine makes the far gateway the cheaper.
     */
    private static final String EQUAL_LINKS = "[[interface]]\nname = \"mesh0\"\nspeed = \"16Mbit/s\"\n";

    private static final String UPLINK = "[[redistribute]]\nprefix = \"0.0.0.0/0 exact\"\ninterface = \"uplink\"";

    @RegisterExtension
    static final TestMesh net = TestMesh.forAllTests();

    private static Mesh mesh;
    private static Namespace internet;

    @BeforeAll
    static void build() {
        Needs.lab(Tool.PING);
        mesh = net.build(LINE);
        mesh.nodes().forEach(node -> net.configure(node.number(), EQUAL_LINKS));
        internet = mesh.lab().addNamespace("internet");
        internet.ip("link set lo up", "address add " + HOST + "/32 dev lo");
        for (int gateway : List.of(WEST, EAST)) {
            internet.ip(
                    "link add to%d up type veth peer name uplink netns %s"
                            .formatted(gateway, net.on(gateway).name()),
                    "address add 172.20.%1$d.1/24 dev to%1$d".formatted(gateway));
            net.on(gateway).ip("address add 172.20." + gateway + ".2/24 dev uplink", "link set uplink up");
            net.on(gateway).setSysctl("ipv4/conf/uplink/forwarding", 1);
            net.on(gateway).nft("""
                    table ip nat {
                      chain out { type nat hook postrouting priority srcnat; oifname uplink masquerade; }
                    }""");
            net.configure(gateway, EQUAL_LINKS + UPLINK);
        }
    }

    @BeforeEach
    void mend() {
        mesh.bridge().arrange(LINE);
        for (int gateway : List.of(WEST, EAST)) {
            internet.ip("link set to" + gateway + " up");
            net.on(gateway).ip("route replace default via 172.20." + gateway + ".1 dev uplink");
        }
        net.converge();
        awaitExit(CLIENT, WEST);
    }

    @Test
    void eachNodeUsesTheNearestGateway() {
        awaitExit(3, EAST);
        assertThat(net.on(CLIENT).ip("route get " + HOST)).contains("via 10.1.0.1 ");
        assertThat(net.on(3).ip("route get " + HOST)).contains("via 10.1.0.5 ");
        assertThat(net.on(EAST).ip("route get " + HOST)).contains("dev uplink");
    }

    @Test
    void aGatewayThatLosesItsUplinkRouteUsesTheOtherLikeEveryoneElse() {
        net.on(WEST).ip("route delete default dev uplink");
        awaitExit(CLIENT, EAST);
        awaitExit(WEST, EAST);
        mend();
    }

    @Test
    void aGatewayWhoseUplinkLosesItsCarrierIsLeft() {
        internet.ip("link set to" + WEST + " down");
        awaitExit(CLIENT, EAST);
        awaitExit(WEST, EAST);
        assertThat(net.on(WEST).ip("route show default dev uplink")).contains("linkdown");
        mend();
    }

    @Test
    void aGatewayThatLosesPowerIsLeft() {
        ChildProcess flow = net.on(CLIENT).start(List.of("ping", "-n", "-i", "0.05", HOST));
        try {
            net.await("the flow runs", () -> flow.out().lines().count() > 10);
            mesh.bridge().arrange(LINE.without(WEST, CLIENT));
            double cut = Wait.now();
            mesh.stop(WEST, Signal.KILL);
            awaitExit(CLIENT, EAST);
            System.out.printf("The other gateway was seen to work %.1f s after the first died.%n", Wait.now() - cut);
        } finally {
            flow.process().destroy();
        }
    }

    /** This runs last, because a link remembers its loss for a hundred hellos, and the other tests need equal links. */
    @Test
    @Order(Integer.MAX_VALUE)
    void aNodeHalfwayBetweenTwoGatewaysDoesNotFlapWhenLinksAreNoisy() {
        // An estimate of loss settles after about a hundred hellos, which the idle side must get in this test's time
        // too.
        for (int node = WEST; node <= EAST; node++) {
            String links = EQUAL_LINKS + "hello_interval = \"250ms\"\n";
            net.reload(node, node == WEST || node == EAST ? links + UPLINK : links);
        }
        net.await("the middle has a way out", () -> net.tryPing(2, HOST));
        mesh.bridge().arrange(LINE.withEveryLink(Loss.withMacRetries(0.1)));
        // The onset of loss is a real change, which each link learns of at its own time. What is left once the
        // estimates have settled is noise.
        for (int round = 0; round < 2; round++) {
            assertMiddleReachesTheHost();
        }
        ChildProcess changes = net.on(2).start(List.of("ip", "-4", "monitor", "route"));
        assertMiddleReachesTheHost();
        changes.process().destroy();

        assertThat(changes.out().lines().filter(line -> line.contains("default")))
                .hasSizeLessThanOrEqualTo(1);
    }

    private static void assertMiddleReachesTheHost() {
        assertThat(net.on(2).run("ping", "-n", "-q", "-i", "0.05", "-c", "300", HOST))
                .containsPattern("(29\\d|300) received");
    }

    @Test
    void aLearnedPrefixDoesNotTakeOverTheUplinksOwnNetwork() {
        net.configure(2, "announce = [\"172.20.0.0/25\", \"172.20.0.1/32\", \"203.0.113.0/24\"]\n" + EQUAL_LINKS);
        try {
            net.ask(2, "reload");
            net.awaitRoute(WEST, "203.0.113.0/24");
            net.awaitRoute(3, "172.20.0.0/25");

            assertThat(net.on(WEST).ip("route get 172.20.0.1")).contains("dev uplink");
            assertThat(net.tryPing(WEST, "172.20.0.1")).isTrue();
            awaitExit(CLIENT, WEST);
            assertThat(net.doctor(WEST)).contains("172.20.0.1/32");
        } finally {
            net.configure(2, EQUAL_LINKS);
            net.ask(2, "reload");
        }
    }

    /** Waits until a ping from the node is answered, and has left the mesh through this gateway. */
    private static void awaitExit(int node, int gateway) {
        internet.nft("""
                flush ruleset
                table ip watch {
                  chain in { type filter hook input priority 0; iifname to%d meta length 1028 counter; }
                }""".formatted(gateway));
        net.await(
                "node " + node + " reaches the host through node " + gateway,
                () -> net.tryPing(node, "-s", "1000", HOST)
                        && !internet.run("nft", "list", "ruleset").contains("packets 0 "));
    }
}
