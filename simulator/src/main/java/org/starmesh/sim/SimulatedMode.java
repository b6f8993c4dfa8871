package org.starmesh.sim;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Router;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.flood.Flooding;

/** A mode that can be simulated: one of the daemon's, or flooding. */
public final class SimulatedMode {
    public static final SimulatedMode DEFAULT = new SimulatedMode(Mode.STAR);
    public static final SimulatedMode FLOOD = new SimulatedMode(null);

    private final @Nullable Mode mode;

    private SimulatedMode(@Nullable Mode mode) {
        this.mode = mode;
    }

    public static SimulatedMode of(Mode mode) {
        return new SimulatedMode(mode);
    }

    public static List<SimulatedMode> all() {
        return Stream.concat(Arrays.stream(Mode.values()).map(SimulatedMode::of), Stream.of(FLOOD))
                .toList();
    }

    public String label() {
        return mode == null ? "flood" : mode.label();
    }

    public boolean isOnDemand() {
        return mode != null && mode.isOnDemand();
    }

    public boolean usesDrift() {
        return mode != null && mode.usesDrift();
    }

    Router start(Settings settings, RandomGenerator random) {
        return mode == null ? Flooding.start(settings, random) : mode.start(settings, random);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SimulatedMode that && that.mode == mode;
    }

    @Override
    public int hashCode() {
        return label().hashCode();
    }

    @Override
    public String toString() {
        return label();
    }
}
