package org.starmesh.lab.measure;

import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.wifi.WifiAir;
import org.starmesh.lab.wifi.WifiMesh;

/**
 * Adds two things to the {@link CostMeter}: how often routes changed, and warnings if the machine distorted the run.
 */
public final class WifiMeter {
    private static final int MAX_LATE_PERCENT = 2;

    private final WifiMesh wifi;
    private final long changesAtStart;
    private final long expiriesAtStart;
    private final long overflowsAtStart;
    private final WifiAir.Ticks ticksAtStart;
    private final CostMeter meter;
    private final double startedAt;

    public WifiMeter(WifiMesh wifi) {
        this.wifi = wifi;
        changesAtStart = wifi.routeChanges();
        expiriesAtStart = wifi.mesh().ttlExpiries();
        overflowsAtStart = NeighborCaches.overflows();
        ticksAtStart = wifi.air().ticks();
        meter = new CostMeter(wifi.mesh());
        startedAt = Wait.now();
    }

    public Figures read() {
        double nodeMinutes = wifi.mesh().nodes().size() * (Wait.now() - startedAt) / 60;
        long changes = wifi.routeChanges() - changesAtStart;
        CostMeter.Reading cost = meter.read();
        return new Figures()
                .add("route_changes_per_node_min", changes / nodeMinutes, 1)
                .add("ttl_expiries", wifi.mesh().ttlExpiries() - expiriesAtStart)
                .addAll(cost.figures())
                .addAll(lateness(wifi.air().ticks().latePercentSince(ticksAtStart)))
                .addAll(overflow(NeighborCaches.overflows() - overflowsAtStart));
    }

    /** When the neighbor table is full, the kernel drops packets, and the loss would be blamed on the daemon. */
    static Figures overflow(long refusedEntries) {
        Figures figures = new Figures();
        if (refusedEntries > 0) {
            figures.warn("the kernel's neighbor tables were full; discard these figures, and raise"
                    + " net.ipv4.neigh.default.gc_thresh3 and its IPv6 twin above the square of the number of nodes");
        }
        return figures;
    }

    static Figures lateness(double percent) {
        Figures figures = new Figures().add("late_percent", percent, 1);
        if (percent > MAX_LATE_PERCENT) {
            figures.warn("late_percent is above " + MAX_LATE_PERCENT + ", so the 802.11 model fell behind the clock;"
                    + " discard these figures, and run again on an idle machine or with fewer nodes");
        }
        return figures;
    }
}
