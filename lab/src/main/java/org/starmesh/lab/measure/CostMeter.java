package org.starmesh.lab.measure;

import java.util.function.ToDoubleFunction;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Air;
import org.starmesh.lab.mesh.Mesh;

/**
 * Measures the control traffic, CPU time and memory of a mesh's daemons, as means per node since the meter was created.
 */
public final class CostMeter {
    private final Mesh mesh;
    private final double cpuSecondsAtStart;
    private final Air.Count controlAtStart;
    private final double startedAt;

    public CostMeter(Mesh mesh) {
        this.mesh = mesh;
        cpuSecondsAtStart = mean(ProcessUsage::cpuSeconds);
        controlAtStart = mesh.air().controlTraffic();
        startedAt = Wait.now();
    }

    public record Reading(
            double bytesPerSecond, double framesPerSecond, double cpuPercent, double rssMb, double pssMb) {
        public Figures figures() {
            return new Figures()
                    .add("control_bytes_per_node_s", bytesPerSecond, 1)
                    .add("control_frames_per_node_s", framesPerSecond, 3)
                    .add("cpu_percent", cpuPercent, 3)
                    .add("rss_mb", rssMb, 1)
                    .add("pss_mb", pssMb, 1);
        }
    }

    public Reading read() {
        Air.Count control = mesh.air().controlTraffic().since(controlAtStart);
        double seconds = Wait.now() - startedAt;
        double nodeSeconds = seconds * mesh.nodes().size();
        return new Reading(
                control.bytes() / nodeSeconds,
                control.frames() / nodeSeconds,
                100 * (mean(ProcessUsage::cpuSeconds) - cpuSecondsAtStart) / seconds,
                mean(daemon -> ProcessUsage.megabytes(daemon, "Rss")),
                mean(daemon -> ProcessUsage.megabytes(daemon, "Pss")));
    }

    /** NaN if no daemon runs, as under the oracle. */
    private double mean(ToDoubleFunction<ChildProcess> measure) {
        return mesh.requireLiveDaemons().stream().mapToDouble(measure).average().orElse(Double.NaN);
    }
}
