package org.starmesh.lab;

import org.starmesh.lab.Layout.Link;

/** Shapes that several tests use. */
final class Layouts {
    private Layouts() {}

    /** Node 1 reaches node 0 over mesh0, and node 2 over mesh1. */
    static Layout lineOnTwoMedia() {
        return Layout.unlinked(3)
                .with(0, 1, Loss.NONE)
                .with(new Link(1, 2, 1), Loss.NONE)
                .with(new Link(2, 1, 1), Loss.NONE);
    }

    /** A line of three, and node 3 in range of its relay. */
    static Layout lineWithBystander() {
        return Layout.line(4).without(2, 3).with(1, 3, Loss.NONE);
    }
}
