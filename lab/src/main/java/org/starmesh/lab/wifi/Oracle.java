package org.starmesh.lab.wifi;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.node.MeshNode;

/**
 * The baseline for routing on 802.11. It knows every position, sends nothing, and writes the paths of least airtime
 * straight into the kernels.
 */
final class Oracle {
    static final int NO_PATH = -1;

    /**
     * With {@link #MEGABITS}, the TCP rate that iperf3 reaches with CUBIC between two nodes alone on the model, by
     * distance. Longer hops are not used.
     */
    private static final double[] METRES = {0, 25, 50, 75, 100, 130, 150, 175};

    private static final double[] MEGABITS = {16.7, 16.7, 12.3, 8.4, 7.6, 4.7, 3.0, 0.85};

    private final List<MeshNode> nodes;
    private final Map<Pair, Integer> installed = new HashMap<>();

    /** Installs permanent neighbor entries, so that not even ARP is sent. */
    Oracle(List<MeshNode> nodes) {
        this.nodes = nodes;
        for (MeshNode node : nodes) {
            node.enableRelaying();
            node.namespace()
                    .ip(nodes.stream()
                            .filter(other -> !other.equals(node))
                            .map(other -> "neighbor add %s lladdr %s dev mesh0"
                                    .formatted(other.address(), WifiAir.macOf(other.number())))
                            .toArray(String[]::new));
        }
    }

    /** Updates the routes for these positions. If a destination has no path, its old route stays. */
    void follow(Places places) {
        List<int[]> trees = IntStream.range(0, nodes.size())
                .mapToObj(target -> nextHopsToward(target, places))
                .toList();
        for (MeshNode node : nodes) {
            StringBuilder changes = new StringBuilder();
            for (MeshNode target : nodes) {
                int hop = trees.get(target.number())[node.number()];
                if (hop != NO_PATH
                        && !Objects.equals(installed.put(new Pair(node.number(), target.number()), hop), hop)) {
                    changes.append("route replace %s via %s dev mesh0 onlink\n"
                            .formatted(target.address(), nodes.get(hop).address()));
                }
            }
            if (!changes.isEmpty()) {
                node.namespace().ip(changes.toString().strip());
            }
        }
    }

    /** Each node's next hop, by Dijkstra's algorithm. The target itself has {@link #NO_PATH}. */
    static int[] nextHopsToward(int target, Places places) {
        int[] next = new int[places.nodes()];
        double[] cost = new double[places.nodes()];
        boolean[] settled = new boolean[places.nodes()];
        Arrays.fill(next, NO_PATH);
        Arrays.fill(cost, Double.POSITIVE_INFINITY);
        cost[target] = 0;
        int nearest = target;
        while (nearest != NO_PATH) {
            int via = nearest;
            settled[via] = true;
            nearest = NO_PATH;
            for (int node = 0; node < next.length; node++) {
                double offered = cost[via] + airtime(places.metres(node, via));
                if (offered < cost[node]) {
                    cost[node] = offered;
                    next[node] = via;
                }
                if (!settled[node] && next[node] != NO_PATH && (nearest == NO_PATH || cost[node] < cost[nearest])) {
                    nearest = node;
                }
            }
        }
        return next;
    }

    /** The seconds that one megabit takes over a hop of this length. */
    private static double airtime(double metres) {
        for (int i = 1; i < METRES.length; i++) {
            if (metres <= METRES[i]) {
                double share = (metres - METRES[i - 1]) / (METRES[i] - METRES[i - 1]);
                return 1 / (MEGABITS[i - 1] + share * (MEGABITS[i] - MEGABITS[i - 1]));
            }
        }
        return Double.POSITIVE_INFINITY;
    }
}
