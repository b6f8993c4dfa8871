package org.starmesh.core.engine;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.core.Event;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.wire.Message;

/** A mode that also routes over links which work in one direction. Link sensing cannot bring those up. */
public interface OneWayProtocol extends Protocol {
    /**
     * Takes messages from a peer whose link is not up. Their signatures are good, but they may be replays, since no
     * challenge can be answered over a one-way link.
     */
    void overheard(Peer from, RouterId sender, List<Message> messages, long now);

    /** See {@link Event.LinkAddress}. */
    void linkAddress(String interfaceName, long mac);

    /** The links over which this router can send but not receive. */
    List<NeighborStatus> sendOnlyLinks(long now);

    @Override
    default List<NeighborStatus> links(Neighborhood neighborhood, long now) {
        Map<Peer, NeighborStatus> links = new LinkedHashMap<>();
        neighborhood.status(now).forEach(link -> links.put(link.peer(), link));
        sendOnlyLinks(now).forEach(link -> links.put(link.peer(), link));
        return List.copyOf(links.values());
    }
}
