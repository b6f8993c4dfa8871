package org.starmesh.core.link;

import java.util.List;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.Message;

/** What link sensing needs from the rest of the router. */
public interface RoutingLayer {
    /**
     * The mode's messages for one broadcast.
     *
     * @param isFresh false if the messages only repeat an earlier broadcast
     */
    record Updates(List<Message> messages, boolean isFresh) {
        public static final Updates NONE = new Updates(List.of(), false);
    }

    /** What goes into every broadcast but a goodbye. */
    List<Message> helloFields(String interfaceName, long now);

    /** The version number of the mode's report, from which a neighbor can tell that it has missed an update. */
    List<Message> version();

    /** The updates that the neighbors on the interface have not been sent. The caller must broadcast them now. */
    Updates takeUpdates(String interfaceName, int roomBytes, boolean isLossy);

    /** What can wait, for the room that a broadcast has left. The caller must broadcast it now. */
    List<Message> takeFillers(String interfaceName, int roomBytes, long now);

    /** The cost of the best known path, or {@link Integer#MAX_VALUE}. */
    int distanceTo(RouterId router);

    /** Whether data passes through each relay's daemon, so that a live kernel does not prove a working link. */
    boolean daemonsForward();
}
