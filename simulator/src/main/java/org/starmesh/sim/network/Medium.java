package org.starmesh.sim.network;

import java.util.OptionalDouble;
import java.util.function.Consumer;

/** Decides when a frame arrives, and whether it does. The bytes are those of an Ethernet frame. */
public interface Medium {
    void broadcast(SimulatedInterface from, int bytes, Consumer<SimulatedInterface.Reach> arrive);

    void unicast(SimulatedInterface.Reach reach, int bytes, boolean isData, Runnable arrive);

    /** The bitrate that the sender's radio would tell, if it knows one. */
    default OptionalDouble megabits(SimulatedInterface.Reach reach) {
        return reach.megabits;
    }
}
