package org.starmesh.daemon;

import com.sun.jna.Native;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Gives the calling thread a mount namespace of its own, with chosen user accounts and an empty /run. Use it only in an
 * {@link Isolated} test, whose thread ends with the test.
 */
public final class Accounts {
    /** The service's user id and group id. */
    public static final int SERVICE_ID = 64001;

    private static final int CLONE_NEWNS = 0x20000;

    private Accounts() {}

    /** As on a machine with the Debian package. */
    public static void withService() throws IOException, InterruptedException {
        enter("starmesh:x:%d:%d::/:/bin/false\n".formatted(SERVICE_ID, SERVICE_ID), "starmesh:x:" + SERVICE_ID + ":\n");
    }

    public static void withoutService() throws IOException, InterruptedException {
        enter("", "");
    }

    private static void enter(String users, String groups) throws IOException, InterruptedException {
        Host.require(Native.load("c", Isolated.Libc.class).unshare(CLONE_NEWNS) == 0, "a mount namespace needs root");
        Host.sh("mount --make-rprivate /\nmount -t tmpfs -o mode=755 none /run");
        Files.writeString(Path.of("/run/passwd"), "root:x:0:0::/root:/bin/sh\n" + users);
        Files.writeString(Path.of("/run/group"), "root:x:0:\n" + groups);
        Host.sh("mount --bind /run/passwd /etc/passwd\nmount --bind /run/group /etc/group");
    }

    /** Asks the kernel, by reading the file as the user with that id. */
    public static boolean canRead(int id, Path file) throws IOException, InterruptedException {
        return Host.sh("command -v setpriv >/dev/null || exit 127\n"
                        + "setpriv --reuid %d --regid %d --clear-groups cat '%s' >/dev/null 2>&1 && echo yes || echo no"
                                .formatted(id, id, file))
                .equals("yes");
    }
}
