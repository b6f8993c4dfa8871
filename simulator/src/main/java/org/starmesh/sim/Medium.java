package org.starmesh.sim;

import java.util.OptionalDouble;
import java.util.function.Consumer;

/** Decides when a frame arrives, and whether it does. The bytes are those of an Ethernet frame. */
interface Medium {
    void broadcast(Nic from, int bytes, Consumer<Nic.Reach> arrive);

    void unicast(Nic.Reach reach, int bytes, boolean isData, Runnable arrive);

    /** The bitrate that the sender's radio would tell, if it knows one. */
    default OptionalDouble megabits(Nic.Reach reach) {
        return reach.megabits;
    }
}
