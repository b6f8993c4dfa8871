package org.starmesh.core.link;

import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.DownReason;
import org.starmesh.core.DropReason;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.link.cost.StandbyPolicy;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;

/** Which links exist: one for each peer that has been heard, up to a limit. */
final class LinkTable {
    private final RouterId self;
    private final InterfaceTable interfaces;
    private final StandbyPolicy standbyPolicy;
    private final AdjacencyTable adjacencies;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Map<Peer, Link> links = new LinkedHashMap<>();
    private Settings settings;
    private boolean testsNewLinks;

    LinkTable(
            RouterId self,
            InterfaceTable interfaces,
            StandbyPolicy standbyPolicy,
            AdjacencyTable adjacencies,
            Outbox outbox,
            RandomGenerator random) {
        this.self = self;
        this.interfaces = interfaces;
        this.standbyPolicy = standbyPolicy;
        this.adjacencies = adjacencies;
        this.outbox = outbox;
        this.random = random;
        settings = Settings.of(self);
    }

    /** The links of an interface that is down follow when it is up again. */
    void configure(Settings changed, long now) {
        settings = changed;
        for (Link link : links.values()) {
            if (interfaces.get(link.peer().interfaceName()) != null) {
                configure(link, now);
            }
        }
    }

    void configure(Link link, long now) {
        link.configure(settings, now);
        adjacencies.update(link);
    }

    @Nullable
    Link get(Peer peer) {
        return links.get(peer);
    }

    Collection<Link> all() {
        return links.values();
    }

    void testNewLinks(boolean test) {
        testsNewLinks = test;
    }

    void forgetSilent(long now) {
        forget(link -> link.isExpired(now), Integer.MAX_VALUE);
    }

    /** The link that a datagram belongs to, which may be new. Null if the datagram must be dropped. */
    @Nullable
    Link admit(Peer from, Header header, List<LinkMessage> messages, long now) {
        Link overIpv4 = from.address().isIpv4() ? null : ipv4LinkTo(from, header);
        if (overIpv4 != null) {
            if (messages.stream().noneMatch(LinkMessage.Hello.class::isInstance)
                    || messages.contains(new LinkMessage.Ipv6Copy())) {
                return null;
            }
            // A hello over IPv6 that is no copy of one over IPv4 shows that its sender has no IPv4 left.
            fail(overIpv4, DownReason.REPLACED, now);
        }
        Link link = links.get(from);
        if (link != null && !link.admitSession(header.session(), now)) {
            outbox.tally().dropped(DropReason.STALE);
            return null;
        }
        if (link == null && !makeRoom()) {
            outbox.refuse("the neighbor " + from, outbox.capacity().links() + " links", now);
            return null;
        }
        if (link == null) {
            link = add(from, header, now);
        } else if (!link.router().equals(header.sender())) {
            link = replace(link, from, header, now);
        } else if (link.session() != header.session()) {
            link.restarted(header.session(), now);
        }
        return link;
    }

    /** The link over IPv4, if one is up, to the sender of a datagram that came over IPv6. */
    private @Nullable Link ipv4LinkTo(Peer from, Header header) {
        return Objects.requireNonNull(interfaces.get(from.interfaceName())).links().stream()
                .filter(link -> link.isUp() && link.isIpv4() && link.matches(header))
                .findFirst()
                .orElse(null);
    }

    /** Two routers keep one link on an interface, so an IPv6 link gives way when the IPv4 link comes up. */
    void retireIpv6Link(Link overIpv4, Header header, long now) {
        for (Link link : overIpv4.iface().links()) {
            if (link.needsIpv6() && link.matches(header)) {
                fail(link, DownReason.REPLACED, now);
            }
        }
    }

    private boolean makeRoom() {
        return links.size() < outbox.capacity().links() || forget(Link::isDown, 1) || forget(link -> !link.isUp(), 1);
    }

    /** Another router has taken over the peer's address. */
    private Link replace(Link old, Peer peer, Header header, long now) {
        fail(old, DownReason.REPLACED, now);
        forget(old::equals, 1);
        Link link = add(peer, header, now);
        link.takeOverFrom(old, now);
        return link;
    }

    private Link add(Peer peer, Header header, long now) {
        AttachedInterface iface = Objects.requireNonNull(interfaces.get(peer.interfaceName()));
        Link link = new Link(self, header, peer, iface, standbyPolicy, outbox, random);
        if (testsNewLinks) {
            link.liveness().startTest();
        }
        link.configure(settings, now);
        links.put(peer, link);
        iface.links().add(link);
        return link;
    }

    void fail(Link link, DownReason reason, long now) {
        link.fail(reason, now);
        adjacencies.update(link);
    }

    List<Link> upTo(RouterId neighbor) {
        return links.values().stream()
                .filter(link -> link.isUp() && link.router().equals(neighbor))
                .toList();
    }

    /** Forgets up to {@code max} links, none of which may be up. Returns whether there were any. */
    private boolean forget(Predicate<Link> which, int max) {
        int forgotten = 0;
        for (Iterator<Link> each = links.values().iterator(); forgotten < max && each.hasNext(); ) {
            Link link = each.next();
            if (which.test(link)) {
                each.remove();
                link.iface().links().remove(link);
                forgotten++;
            }
        }
        return forgotten > 0;
    }
}
