/**
 * How long to wait for a neighbor. The handshake, the probes and the modes' exchange of reports all take their timeouts
 * from a link's measured round trip, and not from settings.
 *
 * <p>A <b>backlog</b> is a time in which a packet train or a long report may fill an interface's queue. A missing
 * answer proves nothing then.
 */
@NullMarked
package org.starmesh.core.link.timing;

import org.jspecify.annotations.NullMarked;
