package org.starmesh.core.output;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.wire.ByteWriter;

/** Puts the last TLVs on a datagram. */
public interface Signer {
    /** The port numbers the interface. The destination is null for a broadcast. */
    void sign(ByteWriter datagram, int interfaceNumber, Address source, @Nullable Address destination);
}
