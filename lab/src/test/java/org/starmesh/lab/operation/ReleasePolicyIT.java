package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.TestMesh;

/**
 * The last release knows no costs, sources or detours, and must not send a packet back to a router that does.
 *
 * <pre>
 *     0 (cheap gateway) ---- 1 (denies IPv4's default) ---- 2
 *     |                                                     |
 *     5 (released) -------- 4 (dear gateway) --------- 3 (released)
 * </pre>
 *
 * In IPv6, 0 has a default route for one source prefix, and 4 has an ordinary one.
 */
class ReleasePolicyIT {
    private static final int NODES = 6;
    private static final int CHEAP = 0;
    private static final int DENIER = 1;
    private static final int DEAR = 4;
    private static final int CHEAP_LINK = 1;
    private static final int USUAL_LINK = 8;
    private static final int DEAR_LINK = 40;
    private static final int LOOKS_AT_REST = 20;
    private static final Set<Integer> RELEASED = Set.of(3, 5);
    private static final String IPV4 = "203.0.113.1";
    private static final String IPV6 = "2001:db8:ffff::1 from 2001:db8:a::1";
    private static final Pattern VIA = Pattern.compile(" via (\\S+)");
    private static final String GATEWAY = """
            [[redistribute]]
            prefix = '::/0 exact'
            [[redistribute]]
            prefix = '0.0.0.0/0 exact'
            """;

    private static String released;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private final Map<String, Integer> nodeAt = new HashMap<>();

    @BeforeAll
    static void buildTheRelease() throws IOException {
        released = Release.launcher();
    }

    @ParameterizedTest
    @ValueSource(strings = {"star", "best"})
    void noPacketLoopsWhileTheCheapGatewayIsNearOrBehindTheDenierOrGone(String mode) {
        startRing(mode, DEAR_LINK);
        awaitExits(IPV4, "0 - 0 0 0 0");
        awaitExits(IPV6, "0 0 0 4 4 4");

        net.reload(CHEAP, links(USUAL_LINK) + GATEWAY + "[[neighbor]]\nid = '" + net.address(5) + "'\nblock = true");
        awaitExits(IPV4, "0 - [-4] [-4] 4 [-4]");
        awaitExits(IPV6, "0 0 0 4 4 4");

        net.on(CHEAP).ip("link delete wan0");
        awaitExits(IPV4, "- - 4 4 4 4");
        awaitExits(IPV6, "4 4 4 4 4 4");
    }

    /** The release takes no detour, so it has no way out when its shortest path to the gateway crosses the denier. */
    @Test
    void packetsAreDroppedAndDoctorSaysWhyWhereOnlyAReleasedRouterCouldTakeADetour() {
        startRing("star", CHEAP_LINK);
        net.await(
                "the released router's path crosses the denier",
                () -> route(3, net.address(CHEAP)).contains(" via " + net.address(2)));

        awaitExits(IPV4, "0 - - - 0 0");
        net.awaitFinding(2, "no route to 0.0.0.0/0", "a relay denies it");
    }

    /** The cost of node 2's links decides whether node 3's shortest path to the cheap gateway crosses the denier. */
    private void startRing(String mode, int costFromNode2) {
        net.build(MeshLayout.ring(NODES));
        addUplink(CHEAP, "::/0 from 2001:db8:a::/48");
        addUplink(DEAR, "::/0");
        net.configure(CHEAP, links(USUAL_LINK) + GATEWAY);
        net.configure(DEAR, links(USUAL_LINK) + GATEWAY + "cost = 2000");
        net.configure(DENIER, links(CHEAP_LINK) + "[filter]\ndeny = ['0.0.0.0/0 exact']");
        net.configure(2, links(costFromNode2));
        for (int node = 0; node < NODES; node++) {
            String linkLocal = "fe80::" + (node + 1);
            net.on(node).ip("address flush dev mesh0 scope link", "address add " + linkLocal + "/64 dev mesh0");
            nodeAt.put(linkLocal, node);
            nodeAt.put(net.address(node), node);
            net.startFrom(RELEASED.contains(node) ? released : Launcher.path(), node, "--mode", mode);
        }
    }

    /** Costs are fixed, since a measured speed arrives late and would move the paths in mid-check. */
    private static String links(int cost) {
        return "[[interface]]\nname = 'mesh0'\ncost = " + cost + "\n";
    }

    private void addUplink(int node, String ipv6Default) {
        net.on(node)
                .ip(
                        "link add wan0 up type veth peer name modem0",
                        "link set modem0 up",
                        "route add 0.0.0.0/0 dev wan0",
                        "route add " + ipv6Default + " dev wan0");
    }

    /**
     * Waits until the pattern matches at rest, since routes pass through other states while reports are in transit. It
     * has one word for each node: the gateway by which its packets leave, or "-" if they are dropped.
     */
    private void awaitExits(String packet, String pattern) {
        Deque<String> latest = new ArrayDeque<>();
        Wait.until(TestMesh.LIMIT, () -> {
            latest.addLast(exits(packet));
            if (latest.size() > LOOKS_AT_REST) {
                latest.removeFirst();
            }
            return latest.size() == LOOKS_AT_REST && latest.stream().allMatch(each -> each.matches(pattern));
        });
        assertThat(latest).as("the exits for %s", packet).allMatch(each -> each.matches(pattern), pattern);
    }

    private String exits(String packet) {
        List<String> routes =
                IntStream.range(0, NODES).mapToObj(node -> route(node, packet)).toList();
        return IntStream.range(0, NODES).mapToObj(node -> exit(node, routes)).collect(Collectors.joining(" "));
    }

    /** Empty if the kernel has no route. */
    private String route(int node, String packet) {
        ChildProcess lookup = net.on(node).start(List.of(("ip route get " + packet).split(" ", -1)));
        lookup.awaitExit();
        return lookup.out();
    }

    private String exit(int start, List<String> routes) {
        List<Integer> path = new ArrayList<>();
        int node = start;
        while (!path.contains(node)) {
            path.add(node);
            Matcher via = VIA.matcher(routes.get(node));
            if (!via.find()) {
                return routes.get(node).contains("dev wan0") ? Integer.toString(node) : "-";
            }
            node = nodeAt.get(via.group(1));
        }
        return "loop" + path;
    }
}
