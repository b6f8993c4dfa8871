package org.starmesh.core.lvri;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.star.StarMode;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Defines the mode {@code lvri}. It uses the drift, since it runs STAR inside its regions. */
public enum LvriMode implements ModeDefinition {
    INSTANCE;

    @Override
    public int wireNumber() {
        return 5;
    }

    @Override
    public @Nullable Message read(RouterId sender, int type, ByteReader value) throws MalformedException {
        Message message = LvriMessage.read(type, value);
        return message != null ? message : StarMode.LORA.read(sender, type, value);
    }

    @Override
    public Protocol newProtocol(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        return new Lvri(settings, outbox, neighborhood, random);
    }

    @Override
    public boolean isOnDemand() {
        return true;
    }

    @Override
    public boolean usesDrift() {
        return true;
    }
}
