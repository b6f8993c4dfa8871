package org.starmesh.sim;

import org.openjdk.jol.info.GraphLayout;

/** All that some objects keep in memory. */
final class Footprint {
    private Footprint() {}

    static GraphLayout of(Object... roots) {
        // Records and lambdas are otherwise closed to the walk.
        System.setProperty("jol.magicFieldOffset", "true");
        System.setProperty("jol.skipHotspotSAAttach", "true");
        System.setProperty("jol.skipDynamicAttach", "true");
        return GraphLayout.parseInstance(roots);
    }
}
