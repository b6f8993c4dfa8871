package org.starmesh.core.link;

import java.util.List;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.Message;

/** What link sensing needs from the rest of the router. */
public interface RoutingLayer {
    /** Messages for a broadcast. They are not fresh if they only repeat what has been broadcast before. */
    record Updates(List<Message> messages, boolean isFresh) {
        public static final Updates NONE = new Updates(List.of(), false);
    }

    /** What goes into every broadcast but a goodbye. */
    List<Message> helloFields(String interfaceName, long now);

    /** What shows a neighbor whether it has missed a broadcast that matters. */
    List<Message> version();

    /** What the neighbors on the interface have yet to be told, which the caller must now broadcast. */
    Updates takeUpdates(String interfaceName, int roomBytes, boolean isLossy);

    /** The cost of the best known path, or {@link Integer#MAX_VALUE}. */
    int distanceTo(RouterId router);

    /** Whether data passes through each relay's daemon, so that a live kernel proves nothing. */
    boolean daemonsForward();
}
