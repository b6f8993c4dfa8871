package org.starmesh.daemon;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.LinkType;

/**
 * One of the interfaces that the daemon was given.
 *
 * @param type absent unless it is up
 * @param bridge the bridge or bond that it is a port of
 */
record InterfaceStatus(
        String name, State state, Optional<LinkType> type, List<Address> addresses, Optional<String> bridge) {

    boolean isUp() {
        return state == State.UP;
    }

    enum State {
        UP,
        MISSING,
        DOWN,
        NO_ADDRESS,
        BRIDGED,
        /** Its socket could not be opened. */
        FAILED
    }
}
