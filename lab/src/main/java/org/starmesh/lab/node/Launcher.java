package org.starmesh.lab.node;

import java.util.ArrayList;
import java.util.List;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabException;

/** Commands of the checkout's bin/starmesh. */
public final class Launcher {
    private Launcher() {}

    public static String path() {
        String path = System.getProperty("starmesh.launcher");
        if (path == null) {
            throw new LabException("starmesh.launcher is not set; start the lab through bin/starmesh");
        }
        return path;
    }

    /** A command line that is addressed to the control socket of a node's daemon. */
    public static List<String> query(MeshNode node, String... arguments) {
        List<String> command = new ArrayList<>(List.of(path()));
        command.addAll(List.of(arguments));
        command.addAll(List.of("--socket", node.file("sock").toString()));
        return command;
    }

    public static String keygen(Lab lab) {
        return lab.start(List.of(path(), "keygen"), "").result().strip();
    }
}
