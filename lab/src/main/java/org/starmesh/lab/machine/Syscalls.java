package org.starmesh.lab.machine;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;

/**
 * The system calls that the lab needs and that neither the JDK nor kernel-bridge offers. A call that does not declare
 * an exception reports failure in its result.
 */
public final class Syscalls {
    public static final int O_CLOEXEC = 0x80000;
    static final int CLONE_NEWNET = 0x40000000;
    static final int MNT_DETACH = 2;

    static {
        Native.register(Platform.C_LIBRARY_NAME);
    }

    private Syscalls() {}

    public static native int open(String path, int flags) throws LastErrorException;

    public static native int close(int fd);

    static native int setns(int fd, int type) throws LastErrorException;

    static native int umount2(String path, int flags);

    static native int geteuid();

    public static native int socket(int domain, int type, int protocol) throws LastErrorException;

    public static native int setsockopt(int fd, int level, int name, int[] value, int length) throws LastErrorException;

    public static native int bind(int fd, byte[] address, int length) throws LastErrorException;

    public static native NativeLong sendto(int fd, byte[] data, NativeLong length, int flags, byte[] to, int toLength);

    public static native NativeLong recvmsg(int fd, Pointer header, int flags);

    public static native int clock_getcpuclockid(int pid, int[] clock);

    public static native int clock_gettime(int clock, Pointer time);
}
