package org.starmesh.core.link.handshake;

import java.util.HashSet;
import java.util.Set;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.link.message.Greeting;
import org.starmesh.core.link.message.GreetingTrailer;
import org.starmesh.core.link.message.LinkDatagram;

/**
 * Decides whether one peer is sent each of our broadcasts by unicast too.
 *
 * <p>On a tunnel every peer is, until it answers a question that only a real broadcast has asked. Routers of every
 * release answer that. Elsewhere broadcasts may arrive now and then, so a test would prove little: a peer gets copies
 * while either end lists the other in {@link MeshInterface#peers}.
 */
final class CopyNeed {
    /** A caller's hellos may arrive twice, and only the copy holds the call, so one hello without it means nothing. */
    private static final int MAX_HELLOS_WITHOUT_CALL = 8;

    private final Peer peer;
    private final InterfaceState iface;
    private final Set<Integer> testQuestions = new HashSet<>();

    private int hellosWithoutCall = MAX_HELLOS_WITHOUT_CALL;
    private boolean answersCalls;
    private boolean hearsBroadcasts;
    private long doubtedAtBroadcast;

    CopyNeed(Peer peer, InterfaceState iface) {
        this.peer = peer;
        this.iface = iface;
        doubtedAtBroadcast = iface.broadcasts();
    }

    boolean exists() {
        return iface.isTunnel() ? !hearsBroadcasts : isCalled() || hellosWithoutCall < MAX_HELLOS_WITHOUT_CALL;
    }

    /** A listed peer may answer from another of its addresses. Then it stays absent, and an unlisted one sends copies. */
    boolean isCalled() {
        return iface.meshInterface().peers().contains(peer.address())
                || (answersCalls && !iface.absentPeers().isEmpty());
    }

    void receive(LinkDatagram datagram) {
        boolean existed = exists();
        if (datagram.isCopy()) {
            answersCalls = !datagram.isCall() && !iface.isTunnel();
        }
        if (datagram.isCall()) {
            hellosWithoutCall = 0;
        } else if (datagram.hello() != null && hellosWithoutCall < MAX_HELLOS_WITHOUT_CALL) {
            hellosWithoutCall++;
        }
        Greeting greeting = datagram.greeting();
        if (greeting != null && testQuestions.contains(greeting.answer())) {
            hearsBroadcasts = true;
            testQuestions.clear();
        } else if (greeting != null && hearsBroadcasts && mayMissHellos(greeting)) {
            hearsBroadcasts = false;
            doubtedAtBroadcast = iface.broadcasts();
        }
        if (exists() != existed) {
            iface.recount();
        }
    }

    /** A peer whose hello is overdue asks a question that cannot wait. The tunnel's settings may have changed. */
    private static boolean mayMissHellos(Greeting greeting) {
        return greeting.question() != 0 && !greeting.hasFlag(GreetingTrailer.Flag.LAZY);
    }

    /** The gaps between tests double, since a hub's broadcasts may never reach anyone. */
    boolean isTestDue() {
        return iface.isTunnel() && !hearsBroadcasts && Long.bitCount(iface.broadcasts() - doubtedAtBroadcast) <= 1;
    }

    void testSent(int question) {
        testQuestions.add(question);
    }
}
