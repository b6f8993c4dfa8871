package org.starmesh.lab.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Leftovers;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.Refusal;
import org.starmesh.lab.rig.TestMesh;

class DemoIT {
    private static final int DAEMONS = 7;

    private Lab lab;

    @BeforeEach
    void open() {
        Needs.lab(Prerequisites.Tool.PING);
        lab = Lab.open();
    }

    @AfterEach
    void close() {
        if (lab != null) {
            lab.close();
            Leftovers.sweep();
        }
    }

    @Test
    void itPingsCutsRepairsAndLeavesNothing() {
        ChildProcess demo = demo();
        List<ProcessHandle> daemons = awaitDaemons(demo);

        int status = demo.awaitExit(Duration.ofMinutes(4));

        System.out.print(demo.out());
        assertThat(demo.err()).isEmpty();
        assertThat(status).isZero();
        assertThat(demo.out())
                .containsSubsequence(
                        "bytes from 10.1.0.4", "Outage", "bytes in", "bytes from 10.1.0.4", "Routing worked");
        assertNothingLeft(demo, daemons);
    }

    @ParameterizedTest
    @EnumSource(names = {"INT", "TERM"})
    void aSignalInMidSetUpLeavesNothing(Signal signal) {
        ChildProcess demo = demo();
        assertThat(Wait.until(TestMesh.LIMIT, () -> traces(demo).size() >= 3)).isTrue();

        lab.signal(demo, signal);

        assertThat(demo.awaitExit()).isNotZero();
        assertThat(demo.err()).isEmpty();
        assertNothingLeft(demo, List.of());
    }

    @Test
    void ctrlCEndsTheDaemonsToo() {
        ChildProcess demo = demo();
        List<ProcessHandle> daemons = awaitDaemons(demo);

        lab.signal(demo, Signal.INT);

        assertThat(demo.awaitExit()).isNotZero();
        assertThat(demo.err()).isEmpty();
        assertNothingLeft(demo, daemons);
    }

    @Test
    void whatAKilledDemoLeavesIsSweptByTheNextLabWhichSparesLiveOnes() {
        Namespace live = lab.addNamespace("live");
        ChildProcess demo = demo();
        List<ProcessHandle> daemons = awaitDaemons(demo);
        lab.signal(demo, Signal.KILL);
        demo.awaitExit();

        Lab.open().close();

        assertNothingLeft(demo, daemons);
        assertThat(live.ip("link show")).contains("lo");
    }

    @Test
    void itFailsWhenADaemonDies() {
        ChildProcess demo = demo();
        List<ProcessHandle> daemons = awaitDaemons(demo);

        daemons.get(0).destroyForcibly();

        assertThat(demo.awaitExit()).isOne();
        assertThat(demo.err()).hasLineCount(1).contains("ended with status 137");
        assertNothingLeft(demo, daemons);
    }

    @Test
    void withoutRootItSaysToUseSudo() {
        // In a new user namespace the process is not root, but it can still read the checkout wherever that lies.
        if (lab.start(List.of("unshare", "--user", "true"), "").awaitExit() != 0) {
            Needs.cannotRun("user namespaces are not available");
        }

        Refusal.assertOneLine(lab.start(List.of("unshare", "--user", Launcher.path(), "demo"), ""), "root", "sudo");
    }

    @Test
    void aMissingToolIsNamedWithItsPackage() throws IOException {
        Path tools = Files.createDirectory(lab.folder().resolve("tools"));
        for (String folder : System.getenv("PATH").split(File.pathSeparator, -1)) {
            for (Path program : LabFiles.list(Path.of(folder))) {
                Path link = tools.resolve(program.getFileName());
                if (!program.endsWith("nft") && !Files.exists(link, LinkOption.NOFOLLOW_LINKS)) {
                    Files.createSymbolicLink(link, program.toAbsolutePath());
                }
            }
        }

        Refusal.assertOneLine(
                lab.start(List.of("env", "PATH=" + tools, Launcher.path(), "demo"), ""), "apt-get install nftables");
    }

    /**
     * Restores the default handling of SIGINT. A build that runs in the background ignores that signal, and the demo
     * would inherit this.
     */
    private ChildProcess demo() {
        return lab.start(List.of("env", "--default-signal=INT", Launcher.path(), "demo"), "");
    }

    private static List<ProcessHandle> awaitDaemons(ChildProcess demo) {
        assertThat(Wait.until(
                        TestMesh.LIMIT,
                        () -> daemons(demo).size() == DAEMONS || !demo.process().isAlive()))
                .isTrue();
        assertThat(daemons(demo)).as(demo.err()).hasSize(DAEMONS);
        return daemons(demo);
    }

    private static List<ProcessHandle> daemons(ChildProcess demo) {
        return demo.process()
                .children()
                .filter(child -> child.info().commandLine().orElse("").contains("--state-dir"))
                .toList();
    }

    private static List<Path> traces(ChildProcess demo) {
        return Stream.of(Leftovers.FOLDERS, Leftovers.NAMESPACES)
                .flatMap(folder -> LabFiles.list(folder).stream())
                .filter(path -> path.getFileName()
                        .toString()
                        .startsWith("starmesh-lab-" + demo.process().pid() + "-"))
                .toList();
    }

    private static void assertNothingLeft(ChildProcess demo, List<ProcessHandle> daemons) {
        assertThat(traces(demo)).isEmpty();
        // A killed orphan stays listed as a zombie until init reaps it, but it has no command.
        assertThat(daemons).allMatch(daemon -> daemon.info().command().isEmpty());
    }
}
