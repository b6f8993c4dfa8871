package org.starmesh.core.modes;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.starmesh.core.Router;
import org.starmesh.core.Settings;
import org.starmesh.core.engine.Engine;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.star.Star;
import org.starmesh.core.wire.Header;

/** The routing modes. */
public enum Mode {
    /** STAR with the least-overhead routing approach. */
    STAR,
    /** STAR with the optimum routing approach. It is the same protocol on the wire, and routes with {@link #STAR}. */
    STAR_ORA;

    private static final int STAR_ON_WIRE = 1;

    /** The name that users write. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** In any letter case. */
    public static Optional<Mode> named(String label) {
        return Arrays.stream(values())
                .filter(mode -> mode.label().equalsIgnoreCase(label))
                .findFirst();
    }

    /** The generator must give other numbers at each start: neighbors recognize a restart by them. */
    public Router start(Settings settings, RandomGenerator random) {
        Header header = new Header(STAR_ON_WIRE, settings.id(), random.nextInt());
        Outbox outbox = new Outbox(header);
        Neighborhood neighborhood = new Neighborhood(settings.id(), outbox, random);
        Star star = new Star(this == STAR_ORA ? settings.withDrift(1) : settings, outbox, neighborhood, random);
        return new Engine<>(header, outbox, neighborhood, star);
    }
}
