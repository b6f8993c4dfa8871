package org.starmesh.daemon.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import org.starmesh.text.Failure;

/** What a path must be like to name a Unix socket. */
public final class SocketPaths {
    public static final String REMEDY = "choose another path with --socket";

    /** What the JDK allows of sockaddr_un. */
    private static final int MAX_PATH_BYTES = 106;

    private SocketPaths() {}

    public static void requireShortEnough(Path path) throws Failure {
        if (path.toString().getBytes(UTF_8).length > MAX_PATH_BYTES) {
            throw new Failure("the socket path " + path + " is longer than " + MAX_PATH_BYTES + " bytes", REMEDY);
        }
    }
}
