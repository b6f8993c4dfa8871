package org.starmesh.sim.benchmark;

import java.util.Arrays;
import java.util.List;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.sim.fixture.WifiField;
import org.starmesh.sim.network.TestNode;

/** Replaces a field's routers with the paths of least airtime, from the true places. */
final class WifiOracle {
    /** What a transfer gets over one hop of ns-3's 802.11g, which the model follows. */
    private static final double[] METRES = {0, 25, 50, 75, 100, 130, 150, 175};

    private static final double[] MEGABITS = {16.7, 16.7, 12.3, 8.4, 7.6, 4.7, 3.0, 0.85};

    private WifiOracle() {}

    static void takeOver(WifiField field) {
        List<TestNode> nodes = field.network.nodes();
        nodes.forEach(TestNode::kill);
        for (int target = 0; target < nodes.size(); target++) {
            Prefix prefix = Prefix.host(nodes.get(target).address());
            double[] cost = new double[nodes.size()];
            Arrays.fill(cost, Double.POSITIVE_INFINITY);
            cost[target] = 0;
            for (int round = 0; round < nodes.size() * nodes.size(); round++) {
                int via = round % nodes.size();
                for (int node = 0; node < nodes.size(); node++) {
                    double offered = cost[via] + airtime(field.places.get(node).distanceTo(field.places.get(via)));
                    if (offered < cost[node]) {
                        cost[node] = offered;
                        nodes.get(node)
                                .table()
                                .put(
                                        prefix,
                                        Route.via(
                                                prefix,
                                                new Peer(
                                                        TestNode.RADIO,
                                                        nodes.get(via).address())));
                    }
                }
            }
        }
    }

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
