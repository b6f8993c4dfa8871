package org.starmesh.plan;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.BiPredicate;

/** Writes the maps that {@code bin/measure plan} times. It needs only the JDK, so that it runs from its source. */
public final class LargeMaps {
    private static final double METRES_PER_DEGREE = 111_195;
    private static final double RADIO_RANGE_METRES = 230;
    private static final String NODE = """
            {"id":"%s","label":"roof-%s","properties":{"gateway":%s,"location":{"lat":%s,"lng":%s}}}""";
    private static final String LINK = """
            {"source":"%s","target":"%s","cost":18,"properties":{"state":"up","type":"wireless",\
            "delivery_forward":0.93,"delivery_reverse":0.97,"speed_bits_per_second":23000000,"round_trip_ms":2}}""";

    private LargeMaps() {}

    /** Takes the folder and the number of nodes. They stand at random, with about six in the range of each. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        int nodes = Integer.parseInt(arguments[1]);
        Random random = new Random(1);
        double side = RADIO_RANGE_METRES * Math.sqrt(nodes * Math.PI / 6);
        double[] x = random.doubles(nodes, 0, side).toArray();
        double[] y = random.doubles(nodes, 0, side).toArray();
        double[] parent = random.doubles(nodes).toArray();
        write(folder.resolve("line.json"), x, y, (a, b) -> a == b - 1);
        write(folder.resolve("tree.json"), x, y, (a, b) -> a == (int) (parent[b] * b));
        write(folder.resolve("star.json"), x, y, (a, b) -> a == 1 || b == 1);
        write(folder.resolve("field.json"), x, y, (a, b) -> Math.hypot(x[a] - x[b], y[a] - y[b]) < RADIO_RANGE_METRES);
    }

    private static void write(Path file, double[] x, double[] y, BiPredicate<Integer, Integer> areLinked)
            throws IOException {
        StringJoiner nodes = new StringJoiner(",\n", "\"nodes\":[", "],");
        StringJoiner links = new StringJoiner(",\n", "\"links\":[", "]}");
        for (int b = 0; b < x.length; b++) {
            nodes.add(NODE.formatted(id(b), b, b == 0, y[b] / METRES_PER_DEGREE, x[b] / METRES_PER_DEGREE));
            for (int a = 0; a < b; a++) {
                if (areLinked.test(a, b)) {
                    links.add(LINK.formatted(id(a), id(b))).add(LINK.formatted(id(b), id(a)));
                }
            }
        }
        Files.write(file, List.of("{\"type\":\"NetworkGraph\",", nodes.toString(), links.toString()));
    }

    private static String id(int node) {
        return "10.0." + node / 250 + "." + (1 + node % 250);
    }
}
