package org.starmesh.lab;

import java.util.function.ToDoubleFunction;

/** What a mesh's daemons cost, as a mean per node, from the meter's creation on. */
final class Meter {
    private final Mesh mesh;
    private final double cpuSecondsAtStart;
    private final Air.Count controlAtStart;
    private final double startedAt;

    Meter(Mesh mesh) {
        this.mesh = mesh;
        cpuSecondsAtStart = mean(Usage::cpuSeconds);
        controlAtStart = mesh.ether().control();
        startedAt = Wait.now();
    }

    record Reading(double bytesPerSecond, double framesPerSecond, double cpuPercent, double rssMb, double pssMb) {
        Figures figures() {
            return new Figures()
                    .add("control_bytes_per_node_s", bytesPerSecond, 1)
                    .add("control_frames_per_node_s", framesPerSecond, 3)
                    .add("cpu_percent", cpuPercent, 3)
                    .add("rss_mb", rssMb, 1)
                    .add("pss_mb", pssMb, 1);
        }
    }

    Reading read() {
        Air.Count control = mesh.ether().control().since(controlAtStart);
        double seconds = Wait.now() - startedAt;
        double nodeSeconds = seconds * mesh.nodes().size();
        return new Reading(
                control.bytes() / nodeSeconds,
                control.frames() / nodeSeconds,
                100 * (mean(Usage::cpuSeconds) - cpuSecondsAtStart) / seconds,
                mean(daemon -> Usage.megabytes(daemon, "Rss")),
                mean(daemon -> Usage.megabytes(daemon, "Pss")));
    }

    /** Where no daemon runs, there is no figure. */
    private double mean(ToDoubleFunction<Child> measure) {
        return mesh.liveDaemons().stream().mapToDouble(measure).average().orElse(Double.NaN);
    }
}
