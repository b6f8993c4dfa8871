package org.starmesh.core.best;

import java.util.random.RandomGenerator;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.distance.SourceTracing;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;

/** BEST: source tracing for every destination, with every route installed. */
final class Best extends SourceTracing {
    Best(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        super(settings, outbox, neighborhood, random);
    }

    @Override
    protected boolean knows(RouterId destination) {
        return true;
    }

    @Override
    protected boolean reportsNewDestinations() {
        return true;
    }

    @Override
    protected boolean select(Prefix prefix) {
        return true;
    }
}
