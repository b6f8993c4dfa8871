package org.starmesh.core.wire;

/** Bytes from the network that break the wire format. It has no stack trace, so garbage is cheap to refuse. */
public final class MalformedException extends Exception {
    public MalformedException(String cause) {
        super(cause, null, false, false);
    }
}
