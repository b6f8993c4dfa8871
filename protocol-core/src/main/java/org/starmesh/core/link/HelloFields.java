package org.starmesh.core.link;

import java.util.List;
import org.starmesh.core.wire.Message;

/** What the rest of the router adds to a hello. */
public interface HelloFields {
    List<Message> on(String interfaceName, long now);
}
