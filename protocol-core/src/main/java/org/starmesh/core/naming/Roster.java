package org.starmesh.core.naming;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Nameplate;
import org.starmesh.core.RouterId;

/** The other routers that this one has heard of, with their names. When it is full, the longest unheard gives way. */
final class Roster {
    /** Every router claims its id more often than this, in a mesh of up to 1,400. */
    private static final long LATELY_MILLIS = 3 * 86_400_000L;

    private record Heard(NameEntry entry, long at) {}

    private final int maxRouters;

    /** The longest unheard first. */
    private final Map<RouterId, Heard> routers = new LinkedHashMap<>();

    private @Nullable Map<RouterId, Nameplate> plates;
    private Nameplate ownPlate = Nameplate.BLANK;

    Roster(int maxRouters) {
        this.maxRouters = maxRouters;
    }

    /** Blank if the router's name is not known. */
    NameEntry get(RouterId router) {
        Heard heard = routers.get(router);
        return heard == null ? NameEntry.blank(router) : heard.entry();
    }

    void put(NameEntry entry, long now) {
        Heard before = routers.remove(entry.router());
        routers.put(entry.router(), new Heard(entry, now));
        if (routers.size() > maxRouters) {
            routers.remove(routers.keySet().iterator().next());
        }
        if (before == null || !before.entry().equals(entry)) {
            plates = null;
        }
    }

    /** Leaves out routers that have long been gone, so that newcomers do not inherit them for ever. */
    List<NameEntry> heardLately(long now) {
        return routers.values().stream()
                .filter(heard -> now - heard.at() < LATELY_MILLIS)
                .map(Heard::entry)
                .toList();
    }

    Map<RouterId, Nameplate> nameplates(RouterId self, Nameplate own) {
        if (plates == null || !own.equals(ownPlate)) {
            Map<RouterId, Nameplate> all = new HashMap<>();
            routers.forEach((router, heard) -> all.put(router, heard.entry().plate()));
            all.put(self, own);
            all.values().removeIf(Nameplate.BLANK::equals);
            plates = Map.copyOf(all);
            ownPlate = own;
        }
        return plates;
    }
}
