package org.starmesh.daemon.node;

import java.util.Optional;
import org.starmesh.core.Action;
import org.starmesh.core.Peer;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouterId;
import org.starmesh.core.SuspicionReason;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.status.Naming;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;
import org.starmesh.text.Names;

/** Tells the operator what happened to links and routes, and why. Debug lines were asked for, so none is left out. */
final class ChangeLog {
    private final Naming names;
    private final Throttle neighbors;
    private final Log links;
    private final Log routes;

    ChangeLog(Naming names, PartContext context) {
        this.names = names;
        neighbors = context.infoLog(Topic.LINK, 120);
        links = context.log().about(Topic.LINK);
        routes = context.log().about(Topic.ROUTE);
    }

    void neighborUp(Action.NeighborUp up) {
        neighbors.log(neighbor(up.router(), up.peer(), "is up"));
    }

    void neighborDown(Action.NeighborDown down) {
        neighbors.log(neighbor(down.router(), down.peer(), "is down: " + Names.of(down.reason())));
    }

    void linkSuspected(Action.LinkSuspected doubt) {
        links.debug(() -> neighbor(
                doubt.router(),
                doubt.peer(),
                "is suspected: " + explain(doubt.reason()) + " (" + Names.of(doubt.reason()) + ")"));
    }

    void suspicionCleared(Action.SuspicionCleared cleared) {
        links.debug(() -> neighbor(cleared.router(), cleared.peer(), "has answered, and is no longer suspected"));
    }

    void routeSet(Action.SetRoute set, Optional<Route> before) {
        routes.debug(() -> set.route().prefix() + " goes via " + nextHops(set.route()) + because(before, set.reason()));
    }

    void routeRemoved(Action.RemoveRoute remove, Optional<Route> before) {
        routes.debug(() -> remove.prefix() + " is removed" + because(before, remove.reason()));
    }

    /** The name comes last, so that every other word has a fixed place for scripts. */
    private String neighbor(RouterId router, Peer peer, String news) {
        return "neighbor " + router + " (" + peer + ") " + news
                + names.directory().tag(router);
    }

    private static String because(Optional<Route> before, RouteReason reason) {
        return before.map(old -> ", and went via " + nextHops(old)).orElse("") + ": " + explain(reason) + " ("
                + Names.of(reason) + ")";
    }

    private static String nextHops(Route route) {
        return Names.join(
                " and ",
                route.nextHops().stream()
                        .map(hop -> hop.peer() + (route.nextHops().size() > 1 ? " weight " + hop.weight() : ""))
                        .toList());
    }

    private static String explain(SuspicionReason reason) {
        return switch (reason) {
            case HELLO_OVERDUE -> "its hello is late";
            case KEEPALIVE_OVERDUE -> "we send it data and hear nothing from it";
            case DATA_STOPPED -> "its stream of data has paused";
            case PROBE_UNANSWERED -> "a routine probe went unanswered";
            case MAC_ALARM -> "the radio dropped the station, or lost many frames in a row";
            case MAC_FAILURES -> "the radio gave up on frames to it";
            case RESOLUTION_FAILED -> "ARP or neighbor discovery failed";
            case LOSS_NOTICE -> "it reports that it has lost one of its links to us";
            case LOST_BY_ANOTHER_ROUTER -> "another router has just lost it";
            case OTHER_LINKS_FAILED -> "two other links on this interface have just failed";
            case SESSION_CONFLICT -> "it has restarted, or another node uses its id or address";
            case UNNAMED_LOSSES -> "it has dropped more links than its hello can name";
            case GREETING_UNANSWERED -> "its daemon has not answered a greeting";
        };
    }

    private static String explain(RouteReason reason) {
        return switch (reason) {
            case LEARNED -> "a path to it was learned";
            case NEXT_HOP_LOST -> "the link to the old next hop went down";
            case PATH_CHANGED -> "another next hop became cheaper, or the old one could loop";
            case ANNOUNCER_CHANGED -> "another router that announces it is now the nearest";
            case UNREACHABLE -> "no path to it is left";
            case WITHDRAWN -> "its router no longer announces it";
            case EXPIRED -> "no packet has used it lately";
            case FILTERED -> "the filter or the uplink guard refuses it";
            case DECLINED -> "every neighbor that leads to it declines to carry it";
            case LOCAL -> "this node now announces it";
            case NO_IPV6 -> "the link to the next hop has no IPv6";
            case STOPPING -> "the router is stopping";
        };
    }
}
