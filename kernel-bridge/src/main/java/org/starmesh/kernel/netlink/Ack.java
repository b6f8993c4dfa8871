package org.starmesh.kernel.netlink;

import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/**
 * The kernel's answer to one request.
 *
 * @param errno 0 for success, or see {@link Errno}
 * @param kernelText the kernel's explanation, which is often empty
 */
public record Ack(int errno, String kernelText) {
    public static final Ack OK = new Ack(0, "");

    public boolean isOk() {
        return errno == 0;
    }

    /** Such as "Nexthop has invalid gateway (Network is unreachable)". */
    public String describe() {
        return kernelText.isEmpty() ? Errno.describe(errno) : kernelText + " (" + Errno.describe(errno) + ")";
    }

    /** Throws unless the request succeeded. The attempt completes the message "cannot ...". */
    public void require(String attempt) throws KernelException {
        if (!isOk()) {
            throw new KernelException(attempt, errno, describe());
        }
    }
}
