package org.starmesh.core.link;

import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.starmesh.core.Address;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.wire.Message;

/** An interface with its links, and with the messages that wait for its next broadcast. */
final class AttachedInterface extends InterfaceState {
    private static final long URGENT_CLAIM_MILLIS = 400;
    private static final long FAILURES_IN_A_ROW_MILLIS = 2000;

    private final RoutingLayer routing;
    private final Set<Link> links = new LinkedHashSet<>();
    private final ClaimQueue claims = new ClaimQueue();
    private final PiggybackQueue piggybacks = new PiggybackQueue();
    private final CopySender copies = new CopySender(this);
    private long lostUnderTrafficAt = -Router.NEVER;

    AttachedInterface(MeshInterface meshInterface, RoutingLayer routing, RandomGenerator random) {
        super(meshInterface, random);
        this.routing = routing;
    }

    @Override
    protected Set<Link> links() {
        return links;
    }

    @Override
    public Set<Address> absentPeers() {
        Set<Address> absent = new LinkedHashSet<>(meshInterface().peers());
        meshInterface().ipv4().ifPresent(absent::remove);
        meshInterface().linkLocal().ifPresent(absent::remove);
        links.stream()
                .filter(link -> !link.isDown())
                .forEach(link -> absent.remove(link.peer().address()));
        return absent;
    }

    @Override
    public boolean daemonsForward() {
        return routing.daemonsForward();
    }

    PiggybackQueue piggybacks() {
        return piggybacks;
    }

    CopySender copies() {
        return copies;
    }

    boolean hasLossyLink() {
        return links.stream().anyMatch(Link::isLossy);
    }

    boolean needsIpv6() {
        return links.stream().anyMatch(Link::needsIpv6);
    }

    /** Whether this interface has another live link to the same router, as it may over IPv4 and IPv6. */
    boolean hasParallelLink(Link link) {
        return links.stream()
                .anyMatch(other ->
                        other != link && !other.isDown() && other.router().equals(link.router()));
    }

    void addClaim(LinkMessage.Claim claim, long now) {
        claims.add(claim, hasLossyLink());
        hurryForClaims(now);
    }

    /** The claims for a broadcast that goes now and has this much room left. */
    Optional<Message> takeClaims(int roomBytes, long now) {
        if (claims.isEmpty()) {
            return Optional.empty();
        }
        Optional<Message> taken = claims.take(roomBytes);
        hurryForClaims(now);
        return taken;
    }

    private void hurryForClaims(long now) {
        if (claims.isUrgent()) {
            helloTimer().sendAfter(URGENT_CLAIM_MILLIS, now);
        }
    }

    /**
     * If either end of a failed link has moved, its other links are gone too. So the neighbors are told to check their
     * links to the far end, and after two failures in a row we check our own.
     */
    void lostUnderTraffic(Link lost, long now) {
        if (now - lostUnderTrafficAt < FAILURES_IN_A_ROW_MILLIS) {
            links.stream()
                    .filter(link -> link != lost)
                    .forEach(link -> link.probeOnHint(SuspicionReason.OTHER_LINKS_FAILED, now));
        }
        lostUnderTrafficAt = now;
        piggybacks.add(new LinkMessage.Alarm(lost.router()), now);
        helloTimer().sendBy(now);
    }
}
