package org.starmesh.core.output;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.wire.ByteWriter;

/** Appends the TLVs of authentication to a datagram, if there are keys. */
public interface Signer {
    /**
     * The destination is null for a broadcast. Both addresses are null for a datagram that crosses routers, since they
     * may be chosen or changed on the way. That gets no counter, and must itself name its receiver and prove that it is
     * fresh.
     */
    void sign(ByteWriter datagram, int interfaceNumber, @Nullable Address source, @Nullable Address destination);
}
