package org.starmesh.kernel.sys;

import java.io.IOException;

/**
 * A system call or netlink request that failed. The message is "cannot ATTEMPT: REASON", with the reason in the
 * kernel's words.
 */
public final class KernelException extends IOException {
    private final int errno;

    public KernelException(String attempt, int errno) {
        this(attempt, errno, Errno.describe(errno));
    }

    public KernelException(String attempt, int errno, String reason) {
        super("cannot " + attempt + ": " + reason);
        this.errno = errno;
    }

    public static KernelException malformed(String fault) {
        return new KernelException("decode a netlink message", Errno.EBADMSG, fault);
    }

    /** See {@link Errno}. */
    public int errno() {
        return errno;
    }
}
