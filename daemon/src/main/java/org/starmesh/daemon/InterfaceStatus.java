package org.starmesh.daemon;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.LinkType;

/**
 * One of the interfaces that the daemon was given.
 *
 * @param type absent unless it is up
 */
record InterfaceStatus(String name, State state, Optional<LinkType> type, List<Address> addresses) {
    enum State {
        UP,
        MISSING,
        DOWN,
        NO_ADDRESS,
        /** Its socket could not be opened. */
        FAILED
    }
}
