package org.starmesh.lab.node;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabFiles;

/**
 * How a benchmark starts a daemon. Everything that is not named here keeps its default.
 *
 * @param keyed whether all nodes share a key and sign their control packets
 * @param getsMacFeedback whether the 802.11 model reports each radio's stations to its daemon
 */
public record DaemonSetup(DaemonKind kind, boolean keyed, boolean getsMacFeedback) {
    private static final int BABEL_KEY_BYTES = 32;
    private static final String BABEL_KEY = randomHex();

    public DaemonSetup(DaemonKind daemon, boolean keyed) {
        this(daemon, keyed, false);
    }

    public List<String> command(MeshNode node) {
        List<String> command = new ArrayList<>(kind.command(node));
        if (keyed && kind.isBabeld()) {
            command.addAll(1, List.of("-C", "key id lab type hmac-sha256 value " + BABEL_KEY, "-C", "default key lab"));
        } else if (keyed) {
            command.addAll(List.of("--key-file", keyFile(node.namespace().lab()).toString()));
        }
        return command;
    }

    /**
     * Like {@link #command}, but declares every interface wireless. starmesh would take a veth for a wire, whose hops
     * cost less than a radio's. babeld's command always declares them wireless.
     */
    public List<String> commandWithRadios(MeshNode node) {
        List<String> command = command(node);
        if (!kind.isBabeld()) {
            Path file = node.file("radios.toml");
            LabFiles.write(file, "[[interface]]\nname = \"*\"\ntype = \"wireless\"\n");
            command.addAll(List.of("--config", file.toString()));
        }
        return command;
    }

    @Override
    public String toString() {
        return kind.toString();
    }

    private static Path keyFile(Lab lab) {
        Path file = lab.folder().resolve("keys");
        if (!Files.exists(file)) {
            LabFiles.write(file, Launcher.keygen(lab) + "\n");
        }
        return file;
    }

    private static String randomHex() {
        byte[] key = new byte[BABEL_KEY_BYTES];
        new SecureRandom().nextBytes(key);
        return HexFormat.of().formatHex(key);
    }
}
