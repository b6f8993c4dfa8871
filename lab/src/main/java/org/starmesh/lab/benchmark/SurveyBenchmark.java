package org.starmesh.lab.benchmark;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.starmesh.core.output.Budget;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.node.StatusClient;

/**
 * Cuts two links of a grid without a sign and mends those of the run before, and times how long {@code topology
 * --whole} takes to show exactly the true links. It is asked again until it does, each time at the same random node.
 */
record SurveyBenchmark(int nodes, Loss loss, long seed, int settleSeconds, int runs) implements Benchmark {
    private static final int CUTS = 2;
    private static final double LIMIT_SECONDS = 60;

    /** Long enough for link sensing to find the cuts, so that the next run mends links that were given up. */
    private static final int SECONDS_BETWEEN_RUNS = 45;

    static SurveyBenchmark of(BenchmarkOptions options) {
        return new SurveyBenchmark(
                options.nodes(25, 9),
                options.loss(),
                options.random().nextLong(),
                options.settleSeconds(DEFAULT_SETTLE_SECONDS),
                options.runs(5));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        MeshLayout whole = MeshLayout.square(nodes).withEveryLink(loss);
        Random random = new Random(seed);
        try (Mesh mesh = Mesh.of(whole)) {
            mesh.startAll(daemon);
            mesh.requireConnected(daemon, Pair.random(nodes, nodes, random), "the grid");
            double[] seconds = new double[runs];
            double[] bytes = new double[runs];
            int surveys = 0;
            for (int run = 0; run < runs; run++) {
                Wait.seconds(run == 0 ? settleSeconds : SECONDS_BETWEEN_RUNS);
                MeshLayout layout = cutSome(whole, random);
                MeshNode asker = mesh.node(random.nextInt(nodes));
                long before = surveyBytes(mesh);
                mesh.bridge().arrange(layout);
                double start = Wait.now();
                int tries = 1;
                while (!surveyedLinks(asker).equals(linksOf(layout, mesh)) && Wait.now() - start < LIMIT_SECONDS) {
                    tries++;
                }
                seconds[run] = Wait.now() - start;
                bytes[run] = (double) (surveyBytes(mesh) - before) / nodes / tries;
                surveys += tries;
            }
            double slowest = Arrays.stream(seconds).max().orElseThrow();
            return new Figures()
                    .add("nodes", nodes)
                    .add("loss_percent", 100 * loss.unicast(), 0)
                    .add("runs", runs)
                    .add("surveys", surveys)
                    .add("exact_after_s", seconds, 1)
                    .add("slowest_s", slowest, 1)
                    .add("bytes_per_node", Figures.median(bytes), 0)
                    .require("became_exact", slowest < LIMIT_SECONDS);
        }
    }

    /** By the daemons' own counters, since link sensing may send far more meanwhile, as when a link has returned. */
    private static long surveyBytes(Mesh mesh) {
        return mesh.nodes().stream()
                .map(node -> StatusClient.ask(node, "status").orElseThrow())
                .map(status -> status.get("counters").get("sent").get("survey"))
                .mapToLong(sent -> sent.get("bytes").asLong()
                        + Budget.FRAME_HEADER_BYTES * sent.get("packets").asLong())
                .sum();
    }

    private static MeshLayout cutSome(MeshLayout whole, Random random) {
        List<MeshLayout.DirectedLink> links = whole.links().keySet().stream()
                .sorted(Comparator.comparingInt(MeshLayout.DirectedLink::from)
                        .thenComparingInt(MeshLayout.DirectedLink::to))
                .toList();
        while (true) {
            MeshLayout layout = whole;
            for (int cut = 0; cut < CUTS; cut++) {
                MeshLayout.DirectedLink link = links.get(random.nextInt(links.size()));
                layout = layout.without(link.from(), link.to());
            }
            if (Arrays.stream(layout.hopsFrom(0)).allMatch(Double::isFinite)) {
                return layout;
            }
        }
    }

    private static Set<List<String>> linksOf(MeshLayout layout, Mesh mesh) {
        return layout.links().keySet().stream()
                .map(link -> List.of(
                        mesh.node(link.from()).address(), mesh.node(link.to()).address()))
                .collect(Collectors.toSet());
    }

    private static Set<List<String>> surveyedLinks(MeshNode asker) {
        return StatusClient.ask(asker, "topology", "whole")
                .orElseThrow(() -> new LabException(asker.address() + " does not answer topology --whole"))
                .get("links")
                .items()
                .stream()
                .map(link -> List.of(
                        link.get("source").asString(), link.get("target").asString()))
                .collect(Collectors.toSet());
    }
}
