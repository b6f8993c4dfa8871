package org.starmesh.lab.operation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Needs;

/** An earlier commit, taken from the checkout's history and built by its own launcher. */
final class Release {
    /** Maven may have to fetch the libraries of that time. */
    private static final Duration BUILD_LIMIT = Duration.ofMinutes(15);

    private Release() {}

    /** Builds it unless an earlier run has. */
    static String launcher(String commit) throws IOException {
        Needs.lab();
        Path checkout = Path.of(Launcher.path()).toRealPath().getParent().getParent();
        Path home = checkout.resolve("lab/target/releases").resolve(commit);
        String launcher = home.resolve("bin/starmesh").toString();
        try (Lab lab = Lab.open()) {
            if (!Files.isDirectory(home)) {
                unpack(lab, checkout, commit, home);
            }
            ChildProcess build = lab.start(List.of(launcher, "--version"), "");
            if (build.awaitExit(BUILD_LIMIT) != 0) {
                throw build.failure();
            }
        }
        return launcher;
    }

    /** The folder appears whole or not at all, so an interrupted run leaves no half release. */
    private static void unpack(Lab lab, Path checkout, String commit, Path home) throws IOException {
        String archive = lab.folder().resolve("release.tar").toString();
        ChildProcess git =
                lab.start(List.of("git", "-C", checkout.toString(), "archive", "--output", archive, commit), "");
        if (git.awaitExit() != 0) {
            throw new AssertionError(
                    "cannot take release %s from the history of %s; in a shallow clone, run: git fetch --unshallow (%s)"
                            .formatted(commit, checkout, git.err().strip()));
        }
        Path draft = home.resolveSibling(commit + ".draft");
        LabFiles.deleteTree(draft);
        Files.createDirectories(draft);
        lab.start(
                        List.of(
                                "tar",
                                "--extract",
                                "--no-same-owner",
                                "--touch",
                                "--file",
                                archive,
                                "--directory",
                                draft.toString()),
                        "")
                .result();
        Files.move(draft, home);
    }
}
