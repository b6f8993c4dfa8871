package org.starmesh.core.wire;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;

/** Decodes the TLVs of one mode. It changes no state, so that a malformed datagram leaves no trace. */
public interface MessageReader {
    /** Null for a type that the mode does not know. */
    @Nullable
    Message read(RouterId sender, int type, ByteReader value) throws MalformedException;
}
