package org.starmesh.core.engine;

import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.Settings;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.MessageReader;

/**
 * All that is known of a routing mode outside its own package: how to read its messages, how to start it, and what it
 * needs of the host. The defaults describe a proactive mode whose routes have one next hop each.
 */
public interface ModeDefinition extends MessageReader {
    /** The mode's byte in the header of every control datagram. Routers with different numbers ignore each other. */
    int wireNumber();

    Protocol newProtocol(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random);

    /** Whether routes are found only when packets need them, so that the host must send {@link Event.Unrouted}. */
    default boolean isOnDemand() {
        return false;
    }

    /** Whether the daemons forward data in {@link Action.Encapsulate} datagrams, and no route goes into the kernel. */
    default boolean encapsulates() {
        return false;
    }

    /** Whether a route may have several weighted next hops. */
    default boolean isMultipath() {
        return false;
    }

    /** Whether links that work in one direction are used. If so, the protocol is a {@link OneWayProtocol}. */
    default boolean usesOneWayLinks() {
        return false;
    }

    /** Whether the protocol reads {@link Settings#drift}. */
    default boolean usesDrift() {
        return false;
    }

    /** The first byte of the mode's datagrams on the data port, or empty if the mode does not use that port. */
    default OptionalInt dataFormat() {
        return OptionalInt.empty();
    }

    /** Describes a datagram of the data port in one line. A mode with a {@link #dataFormat} overrides this. */
    default String describeData(ByteBuffer datagram) throws MalformedException {
        throw new MalformedException("this mode sends nothing to the data port");
    }
}
