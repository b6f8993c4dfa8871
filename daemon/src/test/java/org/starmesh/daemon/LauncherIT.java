package org.starmesh.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.daemon.control.ControlClient;
import org.starmesh.daemon.control.ControlCommand;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.text.Names;

/**
 * Runs the real bin/starmesh in a copy of the checkout. Maven is replaced by a script that records each build and
 * delivers the tree that this module has just staged.
 */
@Timeout(600)
class LauncherIT {
    @TempDir
    static Path folder;

    private static Path checkout;
    private static Path source;
    private static Path labSource;
    private static final List<Process> started = new ArrayList<>();

    private record Run(Process process, Path out, Path err) {
        String output() throws Exception {
            assertThat(process.waitFor()).as("%s", errors()).isZero();
            return Files.readString(out);
        }

        String errors() throws IOException {
            return Files.readString(err);
        }
    }

    @BeforeAll
    static void copyTheCheckout() throws Exception {
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        checkout = folder.resolve("a check out");
        Path real = Path.of("..").toRealPath();
        Host.sh("mkdir '%s'; cd '%s'; cp -r --parents bin pom.xml */pom.xml daemon/src/main/tree '%1$s'"
                .formatted(checkout, real));
        labSource = Files.createFile(
                Files.createDirectories(checkout.resolve("lab/src/main")).resolve("Any.java"));
        source = Files.createFile(
                Files.createDirectories(checkout.resolve("daemon/src/main")).resolve("Any.java"));
        Files.createSymbolicLink(folder.resolve("starmesh"), Path.of("a check out/bin/starmesh"));
        writeScript(folder.resolve("mvn"), """
                [ "$*" != --version ] || exit 0
                echo "$*" >>../builds
                if [ -e ../broken ]; then echo '[ERROR] Any.java does not compile'; exit 1; fi
                rm -rf daemon/target
                mkdir -p daemon/target lab/target
                cp -R "REAL/daemon/target/tree" daemon/target
                case $* in *'-pl lab '*) touch lab/target/lab.jar ;; esac
                """.replace("REAL", real.toString()));
        writeScript(checkout.resolve("mvnw"), """
                [ ! -e ../offline ] || exit 1
                exec ../mvn "$@"
                """);
        Host.sh("cd " + folder + "; mkdir no-maven; ln -s /usr/bin/* no-maven; rm -f no-maven/mvn no-maven/unzip");
        writeScript(folder.resolve("no-maven/unzip"), "");
        Files.createFile(folder.resolve("builds"));
    }

    private static void writeScript(Path file, String commands) throws IOException {
        Files.writeString(file, "#!/bin/sh -e\n" + commands);
        assertThat(file.toFile().setExecutable(true)).isTrue();
    }

    @AfterAll
    static void endWhatIsLeft() throws Exception {
        started.forEach(Process::destroyForcibly);
        // JUnit would warn of each of these links as it deletes the folder.
        Host.sh("rm -rf " + folder.resolve("no-maven"));
    }

    /** Starts a shell command in /. STARMESH in the command stands for a symbolic link to the launcher. */
    private static Run start(String command) throws IOException {
        Path out = Files.createTempFile(folder, "out", "");
        Path err = Files.createTempFile(folder, "err", "");
        ProcessBuilder builder = new ProcessBuilder(
                        "sh", "-c", "exec " + command.replace("STARMESH ", folder + "/starmesh "))
                .directory(new File("/"))
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().put("PATH", folder + ":" + System.getenv("PATH"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        started.add(builder.start());
        return new Run(started.get(started.size() - 1), out, err);
    }

    private static Run startWithoutMaven() throws IOException {
        return start("env PATH=" + folder + "/no-maven STARMESH --version");
    }

    private static void ensureBuilt() throws Exception {
        assertThat(start("STARMESH --version").output()).startsWith("starmesh ");
    }

    private static void requireRoot() throws Exception {
        Host.require(
                start("unshare --net --mount setpriv --reuid 65534 true")
                                .process()
                                .waitFor()
                        == 0,
                "this needs root and util-linux");
    }

    private static int builds() throws IOException {
        return Files.readAllLines(folder.resolve("builds")).size();
    }

    private static void editASource() throws IOException {
        Files.setLastModifiedTime(source, FileTime.from(Instant.now()));
    }

    private static Run startDaemon(String name, String setUp) throws IOException {
        return start("unshare --net --mount sh -ec 'PATH=$PATH:/usr/sbin:/sbin; ip link set lo up;"
                + " ip link add mesh0 type veth peer name far; ip address add 10.0.0.1/32 dev mesh0; ip link set far up;"
                + " ip link set mesh0 up; " + setUp + " exec STARMESH run mesh0 --state-dir " + folder.resolve(name)
                + " --socket " + folder.resolve(name + ".sock") + "'");
    }

    @Test
    void manyStartAtOnceAndOneBuilds() throws Exception {
        editASource();
        int before = builds();
        List<Run> runs = List.of(start("STARMESH --version"), start("STARMESH --version"), start("STARMESH --version"));
        for (Run run : runs) {
            assertThat(run.output()).isEqualTo("starmesh " + Names.version() + "\n");
        }
        Run later = start("STARMESH --version");
        assertThat(later.output()).startsWith("starmesh ");
        assertThat(later.errors()).isEmpty();
        assertThat(builds()).isEqualTo(before + 1);
    }

    @Test
    void aCheckoutThatMovedGetsAnArchiveThatFitsWithoutABuild() throws Exception {
        ensureBuilt();
        int before = builds();
        Host.sh("cp -a '" + checkout + "' " + folder + "/moved");
        Run run = start("env STARMESH_JAVA_OPTIONS=-Xlog:class+load " + folder + "/moved/bin/starmesh --version");
        assertThat(run.output()).contains("org.starmesh.daemon.Main source: shared objects file");
        assertThat(builds()).isEqualTo(before);
    }

    @Test
    void aFailedBuildIsExplained() throws Exception {
        editASource();
        Path broken = Files.createFile(folder.resolve("broken"));
        Run run = start("STARMESH --version");
        int status = run.process().waitFor();
        Files.delete(broken);
        assertThat(status).isEqualTo(1);
        assertThat(run.errors()).contains("the build failed (Any.java does not compile)", "build.log");
    }

    @Test
    void withoutMavenTheWrapperBuilds() throws Exception {
        editASource();
        int before = builds();
        assertThat(startWithoutMaven().output()).startsWith("starmesh ");
        assertThat(builds()).isEqualTo(before + 1);
    }

    @Test
    void withoutMavenOrANetworkTheLastBuildRunsIfThereIsOne() throws Exception {
        ensureBuilt();
        editASource();
        Path offline = Files.createFile(folder.resolve("offline"));
        try {
            Run stale = startWithoutMaven();
            assertThat(stale.output()).startsWith("starmesh ");
            assertThat(stale.errors()).hasLineCount(1).contains("Maven is not installed; running the last build");

            Host.sh("cd '" + checkout + "'; rm -r target daemon/target");
            Run unbuilt = startWithoutMaven();
            assertThat(unbuilt.process().waitFor()).isEqualTo(1);
            assertThat(unbuilt.errors()).hasLineCount(1).contains("building needs Maven");
        } finally {
            Files.delete(offline);
        }
    }

    @Test
    void anEditOfTheLabSetsOffABuildOnlyForTheLabsCommands() throws Exception {
        ensureBuilt();
        Path java = writeJava("echoing", "echo \"$*\"");
        String demo = "env JAVA_HOME=" + java + " STARMESH demo --help";
        assertThat(start(demo).output()).contains("lab/target/lab.jar:").endsWith("LabMain demo --help\n");
        int before = builds();

        Files.setLastModifiedTime(labSource, FileTime.from(Instant.now()));
        ensureBuilt();
        assertThat(builds()).isEqualTo(before);
        start(demo).output();
        start(demo).output();
        assertThat(builds()).isEqualTo(before + 1);
    }

    @Test
    void aJavaThatIsTooOldIsNamedEveryTime() throws Exception {
        ensureBuilt();
        Path java = writeJava("too-old", "echo UnsupportedClassVersionError >&2; exit 1");
        for (int i = 0; i < 2; i++) {
            Run run = start("env JAVA_HOME=" + java + " STARMESH --version");
            assertThat(run.process().waitFor()).isEqualTo(1);
            assertThat(run.errors()).hasLineCount(1).contains(java.toString(), "needs Java 17 or later");
        }
    }

    /** Returns a JAVA_HOME whose java runs the shell commands. */
    private static Path writeJava(String name, String commands) throws IOException {
        Path home = folder.resolve(name);
        writeScript(Files.createDirectories(home.resolve("bin")).resolve("java"), commands);
        return home;
    }

    @Test
    void aDaemonOutlivesItsJarsAndStopsWithStatusZero() throws Exception {
        requireRoot();
        ensureBuilt();
        Run daemon = startDaemon("old", "");
        Host.await("it routes", () -> daemon.errors().contains("joined mesh0"));
        Host.sh("rm -r '" + checkout + "/target'");
        int before = builds();

        assertThat(start("STARMESH status --json --socket " + folder + "/old.sock")
                        .output())
                .contains("10.0.0.1");
        String get = "nsenter --net -t " + daemon.process().pid()
                + " bash -c 'exec 3<>/dev/tcp/127.0.0.1/61269; printf \"GET %s HTTP/1.0\\r\\n\\r\\n\" >&3; cat <&3'";
        assertThat(Host.sh(get.formatted("/metrics"))).contains("starmesh_routes");
        assertThat(Host.sh(get.formatted("/") + " | tail -n 1")).isEqualTo("</html>");
        assertThat(builds()).as("jars that are fresh are used as they are").isEqualTo(before);
        daemon.process().destroy();
        assertThat(daemon.output()).isEmpty();
        assertThat(folder.resolve("old.sock")).doesNotExist();
    }

    @Test
    void ofDaemonsThatStartTogetherOnOneSocketOneRuns() throws Exception {
        requireRoot();
        ensureBuilt();
        List<Run> runs =
                new ArrayList<>(List.of(startDaemon("one", ""), startDaemon("one", ""), startDaemon("one", "")));
        Host.await(
                "two give up",
                () -> runs.stream().filter(run -> run.process().isAlive()).count() <= 1);
        for (Run run : List.copyOf(runs)) {
            if (!run.process().isAlive()) {
                assertThat(run.errors()).hasLineCount(1).contains("already running");
                runs.remove(run);
            }
        }
        assertThat(runs).hasSize(1);
        Host.await("it routes", () -> runs.get(0).errors().contains("joined mesh0"));
        assertThat(start("STARMESH status --socket " + folder + "/one.sock").output())
                .contains("10.0.0.1");
        runs.get(0).process().destroy();
        assertThat(runs.get(0).output()).isEmpty();
    }

    @Test
    void withSighupIgnoredAndALogThatNobodyReadsItStillReloadsAndStops() throws Exception {
        requireRoot();
        ensureBuilt();
        Path file = Files.writeString(folder.resolve("deaf.toml"), "");
        String socket = " --socket " + folder.resolve("deaf.sock");
        Path pipe = folder.resolve("deaf.log");
        Host.sh("mkfifo " + pipe);
        Run daemon = start("unshare --net nohup STARMESH run mesh0 --metrics off --state-dir " + folder.resolve("deaf")
                + " --config " + file + socket + " 2<>" + pipe);
        Host.await("it listens", () -> Files.exists(folder.resolve("deaf.sock")));
        Host.sh("kill -HUP " + daemon.process().pid());
        Request status = new Request(StatusReport.STATUS, Format.TEXT);
        Host.await(
                "it reloads",
                () -> ControlClient.ask(folder.resolve("deaf.sock"), status).contains("1 applied"));

        Files.writeString(file, "not TOML\n".repeat(100));
        for (int i = 0; i < 40; i++) {
            assertThat(ControlClient.ask(folder.resolve("deaf.sock"), new Request(ControlCommand.RELOAD, Format.TEXT)))
                    .hasSizeGreaterThan(10_000);
        }

        assertThat(start("STARMESH stop" + socket).output()).isEmpty();
        assertThat(folder.resolve("deaf.sock")).doesNotExist();
        assertThat(daemon.output()).isEmpty();
    }

    @Test
    void withReadOnlySysctlsItRunsAndNamesTheWrongOnes() throws Exception {
        requireRoot();
        ensureBuilt();
        Run daemon = startDaemon(
                "boxed",
                "cd /proc/sys/net/ipv4/conf; echo 0 >mesh0/forwarding; echo 2 >all/rp_filter;"
                        + " echo 0 >mesh0/send_redirects; cd /; mount --bind -o ro /proc/sys /proc/sys;");
        Host.await("it routes", () -> daemon.errors().contains("joined mesh0"));
        daemon.process().destroy();
        assertThat(daemon.output()).isEmpty();
        assertThat(daemon.errors())
                .containsOnlyOnce("net.ipv4.conf.mesh0.forwarding is 0")
                .containsOnlyOnce("net.ipv4.conf.all.rp_filter is 2")
                .doesNotContain("mesh0.send_redirects", "cannot restore");
    }

    @Test
    void aUserWhoCannotWriteTheCheckoutGetsTheLastBuild() throws Exception {
        requireRoot();
        ensureBuilt();
        String asNobody = "unshare --net setpriv --reuid 65534 --regid 65534 --clear-groups STARMESH ";
        Run refused = start(asNobody + "run mesh0");
        assertThat(refused.process().waitFor()).isEqualTo(1);
        assertThat(refused.errors()).hasLineCount(1).contains("CAP_NET_ADMIN");

        editASource();
        Run stale = start(asNobody + "--version");
        assertThat(stale.output()).startsWith("starmesh ");
        assertThat(stale.errors()).hasLineCount(1).contains("running the last build");
    }

    @Test
    void everyInstalledJavaRunsItWithoutAWord() throws Exception {
        ensureBuilt();
        Set<Path> homes =
                new TreeSet<>(Set.of(Path.of(System.getProperty("java.home")).toRealPath()));
        for (File home : Objects.requireNonNullElse(new File("/usr/lib/jvm").listFiles(), new File[0])) {
            Path release = home.toPath().resolve("release");
            if (Files.exists(release)
                    && Files.readString(release).matches("(?s).*JAVA_VERSION=\"(1[7-9]|[2-9]\\d).*")) {
                homes.add(home.toPath().toRealPath());
            }
        }
        for (Path home : homes) {
            Run run = start("env JAVA_HOME=" + home + " STARMESH_JAVA_OPTIONS=-Xshare:on STARMESH --version");
            assertThat(run.output()).isEqualTo("starmesh " + Names.version() + "\n");
            assertThat(run.errors()).isEmpty();
        }
    }
}
