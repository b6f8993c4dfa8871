package org.starmesh.daemon.status;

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
public record InterfaceStatus(
        String name, State state, Optional<LinkType> type, List<Address> addresses, Optional<String> bridge) {

    public boolean isUp() {
        return state == State.UP;
    }

    public enum State {
        UP,
        MISSING,
        DOWN,
        NO_ADDRESS,
        BRIDGED,
        /** Its socket could not be opened. */
        FAILED
    }
}
