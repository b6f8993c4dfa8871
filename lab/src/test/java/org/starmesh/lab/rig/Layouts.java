package org.starmesh.lab.rig;

import java.util.stream.DoubleStream;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.MeshLayout.DirectedLink;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.layout.Point;

/** Layouts that several tests use. */
public final class Layouts {
    private Layouts() {}

    /** Radios on a straight line, at these distances from its start. */
    public static Places line(double... metres) {
        return new Places(DoubleStream.of(metres).mapToObj(x -> new Point(x, 0)).toList());
    }

    /** Node 1 reaches node 0 over mesh0, and node 2 over mesh1. */
    public static MeshLayout lineOnTwoMedia() {
        return MeshLayout.unlinked(3)
                .with(0, 1, Loss.NONE)
                .with(new DirectedLink(1, 2, 1), Loss.NONE)
                .with(new DirectedLink(2, 1, 1), Loss.NONE);
    }

    /** A line of three, and node 3 in range of its relay. */
    public static MeshLayout lineWithBystander() {
        return MeshLayout.line(4).without(2, 3).with(1, 3, Loss.NONE);
    }
}
