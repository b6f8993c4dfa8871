package org.starmesh.sim.network;

import java.util.Optional;
import java.util.function.Consumer;
import org.starmesh.core.StationCounters;

/** Decides when a frame arrives, and whether it does. Sizes are those of whole Ethernet frames. */
public interface Medium {
    /** Calls {@code arrive} once for each link over which the frame gets through. */
    void broadcast(SimulatedInterface from, int bytes, Consumer<DirectedLink> arrive);

    /** Runs {@code arrive} if the frame gets through. */
    void unicast(DirectedLink link, int bytes, boolean isData, Runnable arrive);

    /** What the sender's driver reports of the link now. Empty if the radios give no MAC feedback. */
    Optional<StationCounters> stationCounters(DirectedLink link);
}
