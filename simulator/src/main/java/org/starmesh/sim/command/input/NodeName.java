package org.starmesh.sim.command.input;

import org.starmesh.map.NodeDirectory;
import org.starmesh.text.Failure;

/**
 * A node as the user wrote it, to be looked up once the mesh is known.
 *
 * @param where the flag, or the place in a file
 */
public record NodeName(String text, String where) {
    /** As the destination of flows: a host outside the mesh. */
    public static final String ANY_GATEWAY = "any-gateway";

    int numberIn(NodeDirectory directory) throws Failure {
        try {
            return directory.numberOf(text);
        } catch (Failure failure) {
            throw failure.about(where);
        }
    }
}
