package org.starmesh.core.output;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.wire.ByteWriter;

/** Appends the TLVs of authentication to a datagram, if there are keys. */
public interface Signer {
    /** The destination is null for a broadcast. */
    void sign(ByteWriter datagram, int interfaceNumber, Address source, @Nullable Address destination);
}
