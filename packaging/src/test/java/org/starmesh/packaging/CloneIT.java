package org.starmesh.packaging;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CloneIT {
    /** Builds the last commit and not the working tree, so it fails if a needed file was never added to git. */
    @Test
    void aFreshCloneBuildsItselfAndRoutes(@TempDir Path folder) throws Exception {
        Host.require("git -C \"$CHECKOUT\" rev-parse HEAD", "this needs git, and a checkout with its history");
        try (Sandbox sandbox = new Sandbox()) {
            // The build runs outside the sandbox, because Maven may need the network.
            Host.sh("git clone -q \"file://$CHECKOUT\" " + folder + "; " + folder + "/bin/starmesh --version");
            sandbox.assertRoutes(folder + "/bin/starmesh");
        }
    }
}
