package org.starmesh.sim;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.scenario.Fading;
import org.starmesh.sim.scenario.Radio;

/** Nodes at places, on the Wi-Fi model, laid out as in the lab's radio benchmarks. */
final class WifiField {
    static final double SOUND_METRES = 130;

    record Place(double x, double y) {
        double distanceTo(Place other) {
            return Math.hypot(x - other.x, y - other.y);
        }

        Place towards(Place goal, double metres) {
            double share = metres / distanceTo(goal);
            return new Place(x + share * (goal.x - x), y + share * (goal.y - y));
        }
    }

    final Network network;
    final SplittableRandom random;
    List<Place> places = List.of();

    WifiField(Mode mode, int size, long seed) {
        random = new SplittableRandom(seed);
        network = new Network(size, random.nextLong()).inMode(mode);
        network.air.use(new Wifi(Radio.WIFI, network));
        network.nodes().forEach(node -> network.clock.after(random.nextInt(5000), node::start));
    }

    /** About 100 m between neighbors, and connected by sound links. */
    List<Place> scatter() {
        int size = network.nodes().size();
        double side = 95 * Math.sqrt(size);
        while (true) {
            List<Place> drawn = new ArrayList<>();
            while (drawn.size() < size) {
                drawn.add(new Place(random.nextDouble(1.5 * side), random.nextDouble(side / 1.5)));
            }
            if (soundlyJoinedTo(0, drawn).cardinality() == size) {
                return drawn;
            }
        }
    }

    void put(List<Place> chosen) {
        places = List.copyOf(chosen);
        join(network, places);
    }

    static void join(Network network, List<Place> places) {
        for (int a = 0; a < places.size(); a++) {
            for (int b = 0; b < a; b++) {
                double share = Math.max(1, places.get(a).distanceTo(places.get(b))) / Radio.WIFI.range();
                network.link(a, b, share > 1 ? null : Channel.radio(Fading.deliveryAt(share)));
            }
        }
    }

    /** Two nodes that are further apart than this. */
    int[] pairBeyond(double metres) {
        while (true) {
            int[] pair = {random.nextInt(places.size()), random.nextInt(places.size())};
            if (places.get(pair[0]).distanceTo(places.get(pair[1])) > metres) {
                return pair;
            }
        }
    }

    static BitSet soundlyJoinedTo(int node, List<Place> places) {
        BitSet joined = new BitSet();
        List<Integer> frontier = new ArrayList<>(List.of(node));
        joined.set(node);
        for (int i = 0; i < frontier.size(); i++) {
            for (int other = 0; other < places.size(); other++) {
                if (!joined.get(other) && places.get(other).distanceTo(places.get(frontier.get(i))) <= SOUND_METRES) {
                    joined.set(other);
                    frontier.add(other);
                }
            }
        }
        return joined;
    }
}
