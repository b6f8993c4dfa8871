package org.starmesh.daemon.status;

import java.util.List;

/** A part of the node that can tell {@code doctor} what is wrong with its own job. It is asked on the routing thread. */
public interface Diagnosable {
    /** What keeps traffic from flowing as configured. */
    default List<Finding> problems() {
        return List.of();
    }

    /** What the operator should know, although nothing may be broken. */
    default List<Finding> notes() {
        return List.of();
    }
}
