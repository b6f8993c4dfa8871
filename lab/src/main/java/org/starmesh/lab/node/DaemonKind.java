package org.starmesh.lab.node;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The routing daemons that the lab can start: each mode of starmesh, and babeld for comparison. */
public enum DaemonKind {
    STAR,
    STAR_ORA,
    DST,
    BEST,
    NSR,
    LVRI,
    STARA,
    BABELD,
    BABELD_FAST,
    /** Not a process: on 802.11, the lab itself writes the best routes into the kernels. */
    ORACLE;

    public boolean isBabeld() {
        return this == BABELD || this == BABELD_FAST;
    }

    public List<String> command(MeshNode node) {
        return switch (this) {
            case STAR -> starmesh(node);
            case BABELD -> babeld(node, "");
            case BABELD_FAST -> babeld(node, " hello-interval 0.25");
            case ORACLE -> throw new IllegalStateException("the oracle has no command");
            default -> starmesh(node, "--mode", toString());
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static List<String> starmesh(MeshNode node, String... options) {
        List<String> command =
                Launcher.query(node, "run", "--state-dir", node.file("state").toString());
        command.addAll(List.of(options));
        command.addAll(node.interfaces());
        return command;
    }

    /**
     * The machine's own configuration, pid file and state are not used. Interfaces are declared wireless, because
     * babeld measures loss only on those.
     */
    private static List<String> babeld(MeshNode node, String options) {
        List<String> command = new ArrayList<>(List.of("babeld", "-c", "/dev/null"));
        command.addAll(List.of(
                "-I", node.file("pid").toString(), "-S", node.file("state").toString()));
        node.interfaces()
                .forEach(name -> command.addAll(List.of("-C", "interface " + name + " type wireless" + options)));
        return command;
    }
}
