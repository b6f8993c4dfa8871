package org.starmesh.core.survey;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.wire.Message;

/**
 * Exchanges messages with distant routers by the kernel's routes. A message counts only if it echoes a recent nonce of
 * ours, and nonces go only to the address that the mesh knows for a router. So neither a replay nor a forged sender
 * starts a wave.
 */
final class RoutedChannel {
    /** A nonce is good for one to two of these. Waves are remembered for longer, so a replay meets its own wave. */
    static final long NONCE_MILLIS = 30_000;

    private static final long ADDRESSES_MILLIS = 2000;

    private final RoutingView view;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final RandomGenerator random;
    private final TokenBucket challenges = new TokenBucket(10, 200);
    private final Map<RouterId, Long> theirNonces = new HashMap<>();
    private final Map<RouterId, Address> addresses = new HashMap<>();
    private long addressesUntil;
    private long nonce;
    private long formerNonce;
    private long nonceUntil;

    RoutedChannel(RoutingView view, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.view = view;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        this.random = random;
    }

    /** Null if the router cannot be reached this way. A mode that routes on demand can only try the id. */
    @Nullable
    Address addressOf(RouterId router, long now) {
        if (!view.settings().wantsDiagnostics()) {
            return null;
        } else if (view.isOnDemand()) {
            Address id = Address.ipv4(router.bits());
            return view.settings().meshPrefixes().stream().anyMatch(mesh -> mesh.contains(id)) ? id : null;
        } else if (now >= addressesUntil) {
            addressesUntil = now + ADDRESSES_MILLIS;
            addresses.clear();
            Topology known = view.topology();
            MainAddresses main = new MainAddresses(known);
            for (Topology.Node node : known.nodes()) {
                main.of(node.id(), MainAddresses.hostsIn(node.prefixes()))
                        .ifPresent(found -> addresses.put(node.id(), found));
            }
        }
        return view.nextHopTo(router) == null ? null : addresses.get(router);
    }

    /** The budget of the interface that leads to the router. Before a route has been found, any will do. */
    Optional<Budget> budgetTo(RouterId router) {
        return Optional.ofNullable(view.nextHopTo(router))
                .map(Peer::interfaceName)
                .or(() -> neighborhood.interfacesWithNeighbors().stream().findFirst())
                .flatMap(outbox::budgetOn);
    }

    void send(RouterId to, List<Message> content, long now) {
        send(to, theirNonces.getOrDefault(to, 0L), content, now);
    }

    private void send(RouterId to, long echo, List<Message> content, long now) {
        renewNonce(now);
        Address address = addressOf(to, now);
        if (address != null) {
            List<Message> messages = new ArrayList<>(List.of(new Envelope(to, nonce, echo)));
            messages.addAll(content);
            // Even a reply waits for the budget here, since a replay could call for any number of them.
            budgetTo(to).filter(Budget::isFree).ifPresent(budget -> outbox.sendRouted(address, messages, budget));
        }
    }

    /** Sends a datagram that no router acts on, so that a mode that routes on demand searches for the address. */
    void knock(Address address) {
        RouterId self = view.settings().id();
        budgetTo(self).ifPresent(budget -> outbox.sendRouted(address, List.of(new Envelope(self, 0, 0)), budget));
    }

    /** Returns whether the datagram is fresh. If it is not and has content, its sender is told our nonce. */
    boolean admit(RouterId sender, Envelope envelope, boolean hasContent, long now) {
        if (!envelope.to().equals(view.settings().id())) {
            return false;
        }
        renewNonce(now);
        if (envelope.echo() != nonce && envelope.echo() != formerNonce) {
            if (hasContent && challenges.take(now)) {
                send(sender, envelope.nonce(), List.of(), now);
            }
            return false;
        }
        if (theirNonces.size() >= outbox.capacity().routers()) {
            theirNonces.clear();
        }
        theirNonces.put(sender, envelope.nonce());
        return true;
    }

    /** A nonce is odd, and so never the 0 that stands for none. */
    private void renewNonce(long now) {
        if (now >= nonceUntil) {
            formerNonce = nonce != 0 && now < nonceUntil + NONCE_MILLIS / 2 ? nonce : random.nextLong() | 1;
            nonce = random.nextLong() | 1;
            nonceUntil = now + NONCE_MILLIS;
        }
    }
}
