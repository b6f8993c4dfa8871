package org.starmesh.core.nsr;

import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Defines the mode {@code nsr}. */
public enum NsrMode implements ModeDefinition {
    INSTANCE;

    @Override
    public int wireNumber() {
        return 4;
    }

    @Override
    public @Nullable Message read(RouterId sender, int type, ByteReader value) throws MalformedException {
        return NsrMessage.read(sender, type, value);
    }

    @Override
    public Protocol newProtocol(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        return new Nsr(settings, outbox, neighborhood, random);
    }

    @Override
    public boolean isOnDemand() {
        return true;
    }

    @Override
    public boolean encapsulates() {
        return true;
    }

    @Override
    public OptionalInt dataFormat() {
        return OptionalInt.of(SourceRoute.FORMAT);
    }

    @Override
    public String describeData(ByteBuffer datagram) throws MalformedException {
        ByteBuffer packet = datagram.duplicate();
        String route = SourceRoute.read(packet).describe();
        if (!IpHeader.isWhole(packet)) {
            throw new MalformedException("no IP packet follows the source route");
        }
        return "nsr data " + route + ": " + packet.remaining() + " bytes from " + IpHeader.source(packet) + " to "
                + IpHeader.destination(packet);
    }
}
