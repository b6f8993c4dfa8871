package org.starmesh.core.stara;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Defines the mode {@code stara}. Only its delay probes use the data port; the kernel forwards the data. */
public enum StaraMode implements ModeDefinition {
    INSTANCE;

    @Override
    public int wireNumber() {
        return 6;
    }

    @Override
    public @Nullable Message read(RouterId sender, int type, ByteReader value) throws MalformedException {
        return StaraMessage.read(type, value);
    }

    @Override
    public Protocol newProtocol(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        return new Stara(settings, outbox, neighborhood, random);
    }

    @Override
    public boolean isOnDemand() {
        return true;
    }

    @Override
    public boolean isMultipath() {
        return true;
    }

    @Override
    public boolean usesOneWayLinks() {
        return true;
    }

    @Override
    public OptionalInt dataFormat() {
        return OptionalInt.of(DelayProbe.FORMAT);
    }

    @Override
    public String describeData(ByteBuffer datagram) throws MalformedException {
        DelayProbe probe = DelayProbe.read(datagram);
        return "stara probe " + HexFormat.of().toHexDigits(probe.number()) + " for " + probe.key() + " by "
                + probe.path();
    }
}
