package org.starmesh.daemon.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import org.starmesh.text.Failure;

/** The limit on the path of a Unix socket. */
public final class SocketPaths {
    public static final String REMEDY = "choose another path with --socket";

    /** The JDK accepts no longer path, though sockaddr_un has room for 108 bytes. */
    private static final int MAX_PATH_BYTES = 106;

    private SocketPaths() {}

    public static void requireShortEnough(Path path) throws Failure {
        if (path.toString().getBytes(UTF_8).length > MAX_PATH_BYTES) {
            throw new Failure("the socket path " + path + " is longer than " + MAX_PATH_BYTES + " bytes", REMEDY);
        }
    }
}
