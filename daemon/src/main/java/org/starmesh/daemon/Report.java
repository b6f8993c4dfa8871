package org.starmesh.daemon;

import java.util.Arrays;
import java.util.Optional;

/** What a running daemon can be asked for. */
enum Report {
    STATUS("Show the running daemon at a glance.", Snapshot.Detail.SUMMARY),
    NEIGHBORS("Show each link's state, cost and delivery.", Snapshot.Detail.SUMMARY),
    ROUTES("Show each route with its whole path.", Snapshot.Detail.ROUTES),
    TOPOLOGY("Show the known routers and links (as JSON: NetJSON).", Snapshot.Detail.TOPOLOGY);

    private final String description;
    private final Snapshot.Detail detail;

    Report(String description, Snapshot.Detail detail) {
        this.description = description;
        this.detail = detail;
    }

    static Optional<Report> named(String name) {
        return Arrays.stream(values())
                .filter(each -> Names.of(each).equals(name))
                .findFirst();
    }

    String description() {
        return description;
    }

    Snapshot.Detail detail() {
        return detail;
    }
}
