package org.starmesh.daemon.fib;

import java.net.InetAddress;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/** What supporting routes are derived from: the router's routes, the foreign ones, and what this node announces. */
record KernelPicture(
        Config.KernelSettings marks,
        Reconciler reconciler,
        Optional<Reconciler> catchAll,
        NetState view,
        Exports exports) {
    /** In an on-demand mode, the narrowest route to the TUN device that covers the prefix. */
    Optional<KernelRoute> searching(Prefix prefix) {
        return catchAll.flatMap(routes -> Addresses.enclosing(prefix).stream()
                .map(routes::translated)
                .filter(Objects::nonNull)
                .findFirst());
    }
    /** The router's route to exactly this prefix, as it is written to the kernel. */
    Optional<KernelRoute> learned(Prefix prefix) {
        return Optional.ofNullable(reconciler.translated(prefix));
    }

    /** The foreign routes of our table to exactly this prefix, lowest metric first. */
    List<KernelRoute> foreign(Prefix prefix) {
        return view.foreign().to(prefix).stream().filter(this::isInOurTable).toList();
    }

    /** The foreign routes of our table to exactly this destination, from any source. */
    List<KernelRoute> foreignFromAnySource(Prefix destination) {
        return view.foreign().covering(destination).stream()
                .filter(route -> route.prefixLength() == destination.length() && isInOurTable(route))
                .toList();
    }

    boolean isInOurTable(KernelRoute route) {
        return route.table() == marks.table();
    }

    /** Whether the route would beat the router's route to the same prefix. */
    boolean beatsLearned(KernelRoute route) {
        return Integer.compareUnsigned(route.metric(), marks.metric()) <= 0;
    }

    /** A route of ours to the prefix that leads where the model does. */
    KernelRoute copy(KernelRoute model, Prefix prefix, int metric) {
        return route(prefix, model.type(), metric, model.preferredSource(), model.nextHops());
    }

    KernelRoute route(Prefix prefix, int type, int metric, Optional<InetAddress> preferredSource, List<NextHop> hops) {
        return new KernelRoute(
                Addresses.inet(prefix.address()),
                prefix.length(),
                Addresses.sourceOf(prefix),
                type,
                marks.table(),
                marks.protocol(),
                metric,
                preferredSource,
                hops);
    }
}
