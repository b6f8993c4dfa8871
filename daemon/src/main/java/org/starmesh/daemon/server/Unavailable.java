package org.starmesh.daemon.server;

/** Why a request gets no answer. The client is told the reason. */
public final class Unavailable extends Exception {
    private final boolean internalError;

    public Unavailable(String reason) {
        this(reason, false);
    }

    private Unavailable(String reason, boolean internalError) {
        super(reason, null, false, false);
        this.internalError = internalError;
    }

    static Unavailable afterInternalError() {
        return new Unavailable("internal error; the daemon's log has the cause", true);
    }

    public String reason() {
        return String.valueOf(getMessage());
    }

    /** Whether the cause is a bug, which has already been logged. */
    public boolean isInternalError() {
        return internalError;
    }
}
