package org.starmesh.daemon.uplink;

import java.util.Set;

/** Tells the next run which uplinks were failing, so that a graceful restart offers only the others without an answer. */
public interface UplinkMemory {
    /** By name. */
    Set<String> failingUplinks();

    /** Must not block. */
    void saveFailingUplinks(Set<String> names);
}
