package org.starmesh.lab.operation;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Needs;

/** The last release, taken from the checkout's history and built by its own launcher. */
final class Release {
    /** Maven may have to fetch the libraries of that time. */
    private static final Duration BUILD_LIMIT = Duration.ofMinutes(15);

    private Release() {}

    /** Returns the release's bin/starmesh, after building the release unless an earlier run has. */
    static String launcher() throws IOException {
        Needs.lab();
        Path unpack = Path.of(Launcher.path()).toRealPath().resolveSibling("unpack-release");
        try (Lab lab = Lab.open()) {
            String launcher = lab.start(List.of(unpack.toString()), "").result().strip() + "/bin/starmesh";
            ChildProcess build = lab.start(List.of(launcher, "--version"), "");
            if (build.awaitExit(BUILD_LIMIT) != 0) {
                throw build.failure();
            }
            return launcher;
        }
    }
}
