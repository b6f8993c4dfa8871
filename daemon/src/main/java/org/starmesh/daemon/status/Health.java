package org.starmesh.daemon.status;

import org.starmesh.text.Names;

/** Whether the node can route, with a summary in one line. A node without neighbors is healthy, since the first node of a mesh has none. */
public record Health(boolean canRoute, String summary) {
    public static Health of(Snapshot snapshot) {
        long inUse = snapshot.interfacesUp();
        if (inUse == 0 || snapshot.id().isEmpty()) {
            return new Health(false, "waiting for an interface that is up and has an address");
        }
        return new Health(
                true,
                snapshot.id().get() + " in mode " + snapshot.mode().label() + ": " + Names.count(inUse, "interface")
                        + ", " + Names.count(snapshot.neighborsUp(), "neighbor") + ", "
                        + Names.count(snapshot.routeCount(), "route")
                        + (snapshot.duplicateId() ? "; two routers have one id" : ""));
    }
}
