package org.starmesh.kernel.sys;

import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;

/**
 * The calls that glibc and musl both export. A size_t argument is a NativeLong; an ssize_t result is read as an int,
 * which holds every size used here.
 */
final class Libc {
    static {
        // Without this JNA runs ldconfig at start-up, to find libraries that we never load.
        if (System.getProperty("jna.platform.library.path") == null) {
            System.setProperty("jna.platform.library.path", "");
        }
        if (!Platform.isLinux() || Platform.isMIPS() || Platform.isSPARC()) {
            throw new UnsatisfiedLinkError(
                    "this needs Linux, and not on MIPS or SPARC, which number sockets differently");
        }
        Native.register(Libc.class, Platform.C_LIBRARY_NAME);
    }

    /** The size of a pointer, a long and a size_t. */
    static final int WORD_BYTES = Native.POINTER_SIZE;

    static final int NONBLOCK = 0x800;
    static final int CLOEXEC = 0x80000;

    private Libc() {}

    static native int socket(int family, int type, int protocol);

    static native int bind(int descriptor, byte[] address, int length);

    static native int getsockname(int descriptor, byte[] address, int[] length);

    static native int setsockopt(int descriptor, int level, int name, byte[] value, int length);

    static native int getsockopt(int descriptor, int level, int name, int[] value, int[] length);

    static native int sendmsg(int descriptor, Pointer header, int flags);

    static native int sendmmsg(int descriptor, Pointer headers, int count, int flags);

    static native int sendto(int descriptor, byte[] data, NativeLong length, int flags, byte[] address, int size);

    static native int recvmsg(int descriptor, Pointer header, int flags);

    static native int ioctl(int descriptor, NativeLong request, byte[] argument);

    static native int read(int descriptor, byte[] buffer, NativeLong length);

    static native int write(int descriptor, byte[] buffer, NativeLong length);

    // These two are called for each packet. The length is passed as a Pointer, which is as wide as a size_t, because
    // JNA converts a Pointer without calling back into Java.
    static native int read(int descriptor, Pointer buffer, Pointer length);

    static native int write(int descriptor, Pointer buffer, Pointer length);

    static native int open(String path, int flags);

    static native int poll(byte[] entries, NativeLong count, int timeoutMillis);

    static native int eventfd(int initial, int flags);

    static native int epoll_create1(int flags);

    static native int epoll_ctl(int set, int operation, int descriptor, byte[] event);

    static native int epoll_wait(int set, byte[] events, int capacity, int timeoutMillis);

    static native int close(int descriptor);

    static native int madvise(Pointer start, Pointer length, int advice);

    static native String strerror(int errno);

    static int errno() {
        return Native.getLastError();
    }

    static int check(int result, String attempt) throws KernelException {
        if (result < 0) {
            throw new KernelException(attempt, errno());
        }
        return result;
    }
}
