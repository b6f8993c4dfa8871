package org.starmesh.core.link;

import org.starmesh.core.Peer;
import org.starmesh.core.link.message.Greeting;
import org.starmesh.core.link.message.LinkDatagram;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.output.Outbox;

/**
 * Keeps one link down because either end has blocked the other. The blocked router still hears our broadcasts, and so
 * greets us. Each question is answered with a goodbye, which leaves no half of a link at a router of any release. One
 * that knows {@link LinkMessage.Blocked} also stops asking, until it is greeted or we restart.
 */
final class Block {
    private final Peer peer;
    private final Outbox outbox;

    private boolean isOurs;
    private boolean isTheirs;

    Block(Peer peer, Outbox outbox) {
        this.peer = peer;
        this.outbox = outbox;
    }

    void set(boolean blocked) {
        isOurs = blocked;
    }

    boolean isOurs() {
        return isOurs;
    }

    boolean holds() {
        return isOurs || isTheirs;
    }

    void peerRestarted() {
        isTheirs = false;
    }

    void receive(LinkDatagram datagram) {
        Greeting greeting = datagram.greeting();
        isTheirs = datagram.isBlocked() || (isTheirs && greeting == null);
        if (isOurs && greeting != null && greeting.question() != 0) {
            tellPeer();
        }
    }

    void tellPeer() {
        outbox.unicast(peer, new LinkMessage.Blocked());
        outbox.unicast(peer, new LinkMessage.Goodbye());
    }
}
