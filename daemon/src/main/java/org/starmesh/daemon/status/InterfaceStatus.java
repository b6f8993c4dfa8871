package org.starmesh.daemon.status;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.LinkType;

/**
 * An interface that the configuration names, whether or not it is usable.
 *
 * @param type empty unless the interface is up
 * @param bridge the bridge or bond that the interface is a member of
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
        /** A member of a bridge or bond. The daemon must be given that device instead. */
        BRIDGED,
        /** The interface's socket could not be opened. */
        FAILED
    }
}
