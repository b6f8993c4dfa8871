package org.starmesh.packaging;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CloneIT {
    /** What is tested is the last commit, so a file that was never added shows here. */
    @Test
    void aFreshCloneBuildsItselfAndRoutes(@TempDir Path folder) throws Exception {
        Host.require("git -C \"$CHECKOUT\" rev-parse HEAD", "this needs git, and a checkout with its history");
        try (Sandbox sandbox = new Sandbox()) {
            // Outside the sandbox, since Maven may have something to fetch.
            Host.sh("git clone -q \"file://$CHECKOUT\" " + folder + "; " + folder + "/bin/starmesh --version");
            sandbox.assertRoutes(folder + "/bin/starmesh");
        }
    }
}
