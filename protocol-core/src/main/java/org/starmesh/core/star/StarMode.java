package org.starmesh.core.star;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.tree.TreeFormat;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Defines the modes {@code star} and {@code star-ora}, which are one protocol on the wire. */
public enum StarMode implements ModeDefinition {
    /** The least-overhead routing approach: reports as rarely as the drift allows. */
    LORA,
    /** The optimum routing approach: reports every change of the source tree. */
    ORA;

    @Override
    public int wireNumber() {
        return 1;
    }

    @Override
    public @Nullable Message read(RouterId sender, int type, ByteReader value) throws MalformedException {
        return ReportMessage.read(TreeFormat.UNSHARED, sender, type, value);
    }

    @Override
    public Protocol newProtocol(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        return new Star(settings, this == ORA, outbox, neighborhood, random);
    }

    @Override
    public boolean usesDrift() {
        return this == LORA;
    }
}
