package org.starmesh.daemon.report;

import java.io.IOException;
import java.util.Locale;
import org.starmesh.core.Action;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Log;
import org.starmesh.text.Names;

/** One line of {@code monitor}. The time is the daemon's uptime, since it reads no wall clock. */
public sealed interface MonitorEvent {
    long uptimeMillis();

    String words();

    void members(JsonWriter json) throws IOException;

    default String text() {
        return String.format(Locale.ROOT, "%d.%03d ", uptimeMillis() / 1000, uptimeMillis() % 1000)
                + Log.printable(words()) + "\n";
    }

    default String json() {
        return JsonWriter.line(json -> {
            json.number("uptime_ms", uptimeMillis());
            members(json);
        });
    }

    /** The reader was too slow for this many events. */
    record Missed(long uptimeMillis, long count) implements MonitorEvent {
        @Override
        public String words() {
            return "missed " + Names.count(count, "event") + " by reading too slowly";
        }

        @Override
        public void members(JsonWriter json) throws IOException {
            json.text("event", "missed");
            json.number("count", count);
        }
    }

    /** A change of a neighbor or a route. */
    record Happened(long uptimeMillis, Action action) implements MonitorEvent {
        /** A link comes up in one way only: each end has shown that it hears the other. */
        private static final String UP_REASON = "two_way";

        @Override
        public String words() {
            if (action instanceof Action.NeighborUp up) {
                return "neighbor " + up.router() + " (" + up.peer() + ") up: " + UP_REASON;
            } else if (action instanceof Action.NeighborDown down) {
                return "neighbor " + down.router() + " (" + down.peer() + ") down: " + Names.of(down.reason());
            } else if (action instanceof Action.SetRoute set) {
                return "route " + set.route().prefix() + " via " + TextFormat.nextHops(set.route()) + ": "
                        + Names.of(set.reason());
            }
            Action.RemoveRoute remove = (Action.RemoveRoute) action;
            return "route " + remove.prefix() + " removed: " + Names.of(remove.reason());
        }

        @Override
        public void members(JsonWriter json) throws IOException {
            if (action instanceof Action.NeighborUp up) {
                json.text("event", "neighbor_up");
                json.text("router_id", up.router());
                json.peer(up.peer());
                json.text("reason", UP_REASON);
            } else if (action instanceof Action.NeighborDown down) {
                json.text("event", "neighbor_down");
                json.text("router_id", down.router());
                json.peer(down.peer());
                json.text("reason", Names.of(down.reason()));
            } else if (action instanceof Action.SetRoute set) {
                json.text("event", "route_set");
                json.text("prefix", set.route().prefix());
                json.nextHops(set.route());
                json.text("reason", Names.of(set.reason()));
            } else {
                Action.RemoveRoute remove = (Action.RemoveRoute) action;
                json.text("event", "route_removed");
                json.text("prefix", remove.prefix());
                json.text("reason", Names.of(remove.reason()));
            }
        }
    }
}
