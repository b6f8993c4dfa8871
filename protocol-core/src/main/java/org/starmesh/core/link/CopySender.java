package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.link.message.GreetingBatch;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/**
 * Sends one interface's broadcasts by unicast too: all of them to the neighbors that need that, and some of them to the
 * listed peers that are absent. A peer that was only learned gets none once its link has been down for a few hellos.
 */
final class CopySender {
    /** A lone absent peer is called with each hello of an interface that has no neighbor. */
    private static final long GAP_MILLIS_PER_ABSENT_PEER = 3000;

    /** Short enough that no hello of an idle interface is left out. */
    private static final long MAX_GAP_MILLIS = 15_000;

    /** The gap between calls grows by this share of the time for which the peer has been absent. */
    private static final double SLOWING = 0.1;

    private static final int HELLOS_PER_SEARCH = 8;

    private record Absence(long since, long calledAt) {}

    private final AttachedInterface iface;
    private final Map<Address, Absence> absent = new HashMap<>();
    private final Set<Address> calledOnce = new LinkedHashSet<>();

    CopySender(AttachedInterface iface) {
        this.iface = iface;
    }

    /** The peer gets a copy of the next broadcast. */
    void callOnce(Address peer) {
        calledOnce.add(peer);
    }

    /**
     * Whether the copy goes in place of this broadcast. A first-release router cannot show that it hears broadcasts, and
     * would underrate a tunnel's loss if it got every hello twice. A few still go out, to find other peers.
     */
    boolean replacesBroadcast() {
        if (!iface.isTunnel() || iface.broadcasts() % HELLOS_PER_SEARCH == 0) {
            return false;
        }
        List<Link> heard = iface.links().stream().filter(link -> !link.isDown()).toList();
        return !heard.isEmpty()
                && heard.stream()
                        .allMatch(link -> link.isUp() && link.handshake().peerIsFirstRelease());
    }

    /** Copies the broadcast that has just been sent, whose messages begin with the hello. */
    void send(LinkMessage.Hello hello, List<Message> messages, Outbox outbox, long now) {
        MeshInterface on = iface.meshInterface();
        Set<Address> called = new HashSet<>(on.peers());
        iface.links().stream()
                .filter(link -> link.handshake().isCalled())
                .forEach(link -> called.add(link.peer().address()));
        for (Address to : takeReceivers(hello, now)) {
            Address source = on.addressFacing(to).orElse(null);
            if (source == null || source.equals(to)) {
                continue;
            }
            // Whoever gets copies is greeted by unicast, and a test of broadcasts must not be copied.
            List<Message> copy = new ArrayList<>(messages);
            copy.removeIf(GreetingBatch.class::isInstance);
            copy.add(new LinkMessage.Copy());
            if (called.contains(to)) {
                copy.add(new LinkMessage.Call());
            }
            if (!to.isIpv4() && on.ipv4().isPresent()) {
                copy.add(new LinkMessage.Ipv6Copy());
            }
            outbox.copy(new Peer(on.name(), to), source, copy);
        }
    }

    private Set<Address> takeReceivers(LinkMessage.Hello hello, long now) {
        Set<Address> receivers = new LinkedHashSet<>(calledOnce);
        Set<Address> missing = iface.absentPeers();
        calledOnce.clear();
        for (Link link : iface.links()) {
            Address address = link.peer().address();
            if (!link.isDown()) {
                receivers.remove(address);
            }
            if (link.needsCopies() && (!link.isDown() || hello.lost().contains(link.router()))) {
                receivers.add(address);
            }
        }
        absent.keySet().retainAll(missing);
        long maxGap = Math.min(MAX_GAP_MILLIS, GAP_MILLIS_PER_ABSENT_PEER * missing.size());
        for (Address peer : missing) {
            Absence absence = absent.getOrDefault(peer, new Absence(now, now));
            if (now - absence.calledAt() >= Math.min((double) maxGap, SLOWING * (now - absence.since()))) {
                absent.put(peer, new Absence(absence.since(), now));
                receivers.add(peer);
            }
        }
        return receivers;
    }
}
