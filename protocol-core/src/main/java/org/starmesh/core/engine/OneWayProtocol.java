package org.starmesh.core.engine;

import java.util.List;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.Message;

/** A mode that also routes over links which work in one direction. Link sensing cannot bring those up. */
public interface OneWayProtocol extends Protocol {
    /**
     * Messages over a link that is not up. Their signatures are good, but they may be a recording, since no challenge
     * can cross a one-way link.
     */
    void overheard(Peer from, RouterId sender, List<Message> messages, long now);

    /** See {@link Event.LinkAddress}. */
    void linkAddress(String interfaceName, long mac);

    List<NeighborStatus> sendOnlyLinks(long now);
}
