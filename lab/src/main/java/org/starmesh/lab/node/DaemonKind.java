package org.starmesh.lab.node;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.starmesh.core.modes.Mode;

/**
 * A routing daemon that the lab can start: any mode of starmesh, or babeld for comparison.
 *
 * @param label the name that users write
 */
public record DaemonKind(String label) {
    public static final DaemonKind STAR = of(Mode.STAR);
    public static final DaemonKind BABELD = new DaemonKind("babeld");
    public static final DaemonKind BABELD_FAST = new DaemonKind("babeld-fast");

    /** Not a process: on 802.11, the lab itself writes the best routes into the kernels. */
    public static final DaemonKind ORACLE = new DaemonKind("oracle");

    public static DaemonKind of(Mode mode) {
        return new DaemonKind(mode.label());
    }

    public static DaemonKind[] values() {
        return Stream.concat(Stream.of(Mode.values()).map(DaemonKind::of), Stream.of(BABELD, BABELD_FAST, ORACLE))
                .toArray(DaemonKind[]::new);
    }

    public boolean isBabeld() {
        return equals(BABELD) || equals(BABELD_FAST);
    }

    public List<String> command(MeshNode node) {
        if (equals(ORACLE)) {
            throw new IllegalStateException("the oracle has no command");
        } else if (isBabeld()) {
            return babeld(node, equals(BABELD_FAST) ? " hello-interval 0.25" : "");
        }
        return equals(STAR) ? starmesh(node) : starmesh(node, "--mode", label);
    }

    @Override
    public String toString() {
        return label;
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
