package org.starmesh.core.link.iface;

import org.starmesh.core.RouterId;

/** What an interface reads of each of its links, to judge the channel and to choose its hello interval. */
public interface LinkView {
    RouterId router();

    boolean isUp();

    boolean isDown();

    /** Whether the peer is sent each of our broadcasts by unicast. */
    boolean needsCopies();

    /** Whether the peer has been heard only once, and so may not exist. */
    boolean isStranger();

    /** Whether many of the peer's hellos are lost on their way here. */
    boolean hearsPoorly();

    /** Whether the link is new and lossy, so that the neighbor needs many of our hellos to measure it. */
    boolean isSettling();

    /** Whether the link carries enough data to be worth more hellos. */
    boolean isBusy(long now);

    /** Whether we have sent data over the link in the last few seconds. */
    boolean isSending(long now);
}
