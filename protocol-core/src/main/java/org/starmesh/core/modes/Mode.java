package org.starmesh.core.modes;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.starmesh.core.Event;
import org.starmesh.core.Router;
import org.starmesh.core.Settings;
import org.starmesh.core.engine.Engine;
import org.starmesh.core.star.Star;

/** The routing modes. */
public enum Mode {
    /** STAR with the least-overhead routing approach. */
    STAR,
    /** STAR with the optimum routing approach. It is the same protocol on the wire, and routes with {@link #STAR}. */
    STAR_ORA;

    static final int STAR_ON_WIRE = 1;

    /** The name that users write. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether it finds routes only when packets need them, and so wants {@link Event.Unrouted}. */
    public boolean isOnDemand() {
        return false;
    }

    /** Whether data crosses the mesh in datagrams of its own, and no route of its goes into the kernel. */
    public boolean encapsulates() {
        return false;
    }

    /** In any letter case. */
    public static Optional<Mode> named(String label) {
        return Arrays.stream(values())
                .filter(mode -> mode.label().equalsIgnoreCase(label))
                .findFirst();
    }

    /** The generator must give other numbers at each start: neighbors recognize a restart by them. */
    public Router start(Settings settings, RandomGenerator random) {
        return new Engine<>(
                STAR_ON_WIRE,
                settings,
                random,
                (outbox, neighborhood) -> new Star(settings, this == STAR_ORA, outbox, neighborhood, random));
    }
}
