package org.starmesh.lab;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;

/** The system calls that the JDK does not offer. Those that do not throw return -1. */
final class Libc {
    static final int O_CLOEXEC = 0x80000;
    static final int CLONE_NEWNET = 0x40000000;
    static final int MNT_DETACH = 2;
    static final short POLLIN = 1;
    static final int POLLFD_BYTES = 8;

    static {
        Native.register(Platform.C_LIBRARY_NAME);
    }

    private Libc() {}

    static native int open(String path, int flags) throws LastErrorException;

    static native int close(int fd);

    static native int setns(int fd, int type) throws LastErrorException;

    static native int umount2(String path, int flags);

    static native int geteuid();

    static native int socket(int domain, int type, int protocol) throws LastErrorException;

    static native int setsockopt(int fd, int level, int name, int[] value, int length) throws LastErrorException;

    static native int bind(int fd, byte[] address, int length) throws LastErrorException;

    static native NativeLong sendto(int fd, byte[] data, NativeLong length, int flags, byte[] to, int toLength);

    static native NativeLong recvmsg(int fd, Pointer header, int flags);

    static native int poll(Pointer fds, NativeLong count, int timeoutMillis);

    static native int clock_getcpuclockid(int pid, int[] clock);

    static native int clock_gettime(int clock, Pointer time);
}
