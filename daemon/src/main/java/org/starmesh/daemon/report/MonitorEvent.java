package org.starmesh.daemon.report;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.starmesh.core.Action;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Naming;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Log;
import org.starmesh.text.Names;

/** One line of {@code monitor}. Its time is the daemon's uptime, since the daemon reads no wall clock. */
public sealed interface MonitorEvent {
    /** Empty for the actions that {@code monitor} does not show: all but the changes of neighbors and routes. */
    static Optional<MonitorEvent> of(long uptimeMillis, Action action, Naming naming) {
        if (action instanceof Action.NeighborUp up) {
            return Optional.of(new NeighborUp(uptimeMillis, up, naming.directory()));
        } else if (action instanceof Action.NeighborDown down) {
            return Optional.of(new NeighborDown(uptimeMillis, down, naming.directory()));
        } else if (action instanceof Action.SetRoute set) {
            List<Optional<RouterId>> via = set.route().nextHops().stream()
                    .map(hop -> naming.routerAt(hop.peer()))
                    .toList();
            return Optional.of(new RouteSet(uptimeMillis, set, via, naming.directory()));
        } else if (action instanceof Action.RemoveRoute remove) {
            return Optional.of(new RouteRemoved(uptimeMillis, remove));
        }
        return Optional.empty();
    }

    long uptimeMillis();

    /** The text that follows the time. Names come last, so that every other word has a fixed place for scripts. */
    String description();

    /** Writes the JSON members that follow the time. */
    void writeMembers(JsonWriter json) throws IOException;

    default String text() {
        return String.format(Locale.ROOT, "%d.%03d ", uptimeMillis() / 1000, uptimeMillis() % 1000)
                + Log.printable(description()) + "\n";
    }

    default String json() {
        return JsonWriter.line(json -> {
            json.number("uptime_ms", uptimeMillis());
            writeMembers(json);
        });
    }

    /** Takes the place of the events that a client read too slowly to get. */
    record Missed(long uptimeMillis, long count) implements MonitorEvent {
        @Override
        public String description() {
            return "missed " + Names.count(count, "event") + " by reading too slowly";
        }

        @Override
        public void writeMembers(JsonWriter json) throws IOException {
            json.text("event", "missed");
            json.number("count", count);
        }
    }

    record NeighborUp(long uptimeMillis, Action.NeighborUp up, Directory names) implements MonitorEvent {
        /** A link comes up in one way only: each end has shown that it hears the other. */
        private static final String REASON = "two_way";

        @Override
        public String description() {
            return "neighbor " + up.router() + " (" + up.peer() + ") up: " + REASON + names.tag(up.router());
        }

        @Override
        public void writeMembers(JsonWriter json) throws IOException {
            json.text("event", "neighbor_up");
            JsonMembers.router(json, up.router(), names);
            JsonMembers.peer(json, up.peer());
            json.text("reason", REASON);
        }
    }

    record NeighborDown(long uptimeMillis, Action.NeighborDown down, Directory names) implements MonitorEvent {
        @Override
        public String description() {
            return "neighbor " + down.router() + " (" + down.peer() + ") down: " + Names.of(down.reason())
                    + names.tag(down.router());
        }

        @Override
        public void writeMembers(JsonWriter json) throws IOException {
            json.text("event", "neighbor_down");
            JsonMembers.router(json, down.router(), names);
            JsonMembers.peer(json, down.peer());
            json.text("reason", Names.of(down.reason()));
        }
    }

    /** {@code via} has the router at each next hop. */
    record RouteSet(long uptimeMillis, Action.SetRoute set, List<Optional<RouterId>> via, Directory names)
            implements MonitorEvent {
        @Override
        public String description() {
            return "route " + set.route().prefix() + " via " + TextFormat.nextHops(set.route()) + ": "
                    + Names.of(set.reason())
                    + via.stream().flatMap(Optional::stream).map(names::tag).collect(Collectors.joining());
        }

        @Override
        public void writeMembers(JsonWriter json) throws IOException {
            json.text("event", "route_set");
            JsonMembers.prefix(json, set.route().prefix());
            JsonMembers.nextHops(json, set.route());
            json.texts(
                    "next_hop_names",
                    via.stream()
                            .map(hop -> hop.flatMap(names::nameOf).orElse(null))
                            .toList());
            json.text("reason", Names.of(set.reason()));
        }
    }

    record RouteRemoved(long uptimeMillis, Action.RemoveRoute remove) implements MonitorEvent {
        @Override
        public String description() {
            return "route " + remove.prefix() + " removed: " + Names.of(remove.reason());
        }

        @Override
        public void writeMembers(JsonWriter json) throws IOException {
            json.text("event", "route_removed");
            JsonMembers.prefix(json, remove.prefix());
            json.text("reason", Names.of(remove.reason()));
        }
    }
}
