package org.starmesh.core.best;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.distance.SourceTracing;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Defines the mode {@code best}. */
public enum BestMode implements ModeDefinition {
    INSTANCE;

    @Override
    public int wireNumber() {
        return 3;
    }

    @Override
    public @Nullable Message read(RouterId sender, int type, ByteReader value) throws MalformedException {
        return SourceTracing.read(sender, type, value);
    }

    @Override
    public Protocol newProtocol(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        return new Best(settings, outbox, neighborhood, random);
    }
}
