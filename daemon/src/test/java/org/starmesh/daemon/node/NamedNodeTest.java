package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Nameplate;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Shell;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;

class NamedNodeTest extends OnSites {
    @Test
    void aNodeHasTheHostNameUntilAReloadGivesItAnother() throws Exception {
        Site near = site();
        Site far = siteNextTo(near, "mesh0", "10.0.0.2/32");
        near.ip("address add 10.0.0.1/32 dev mesh0");
        near.start();
        far.start();
        await("they pass traffic", () -> near.reaches("10.0.0.2"));
        assertThat(near.snapshot().name().orElse("(none)")).isEqualTo(near.sh("uname -n"));
        assertThat(near.node.naming().routerAt(Examples.SECOND)).contains(Examples.id(2));

        Path file = Files.writeString(
                near.folder.resolve("starmesh.toml"), "name = \"Mühle\\n2\"\nposition = [51, -0.0001]");
        Config read = Shell.source(file, "mesh0").load().config();
        near.config.set(DaemonSettings.NAME, read.get(DaemonSettings.NAME));
        near.config.set(DaemonSettings.POSITION, read.get(DaemonSettings.POSITION));
        near.reload();

        assertThat(near.snapshot().names().plates())
                .containsEntry(
                        Examples.id(1), new Nameplate("Mühle?2", Optional.of(new Nameplate.Position(51, -0.0001))));
    }
}
