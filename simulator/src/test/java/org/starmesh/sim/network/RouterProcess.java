package org.starmesh.sim.network;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Topology;

/** Wraps one run of a router in what a real process adds: a clock of its own, and being frozen. */
final class RouterProcess implements Router {
    final Router router;
    private final long clockOffsetMillis;
    private final UnaryOperator<Event> onEvent;
    private final UnaryOperator<List<Action>> onActions;
    /** What has arrived while the process was frozen. */
    private final List<Event> backlog = new ArrayList<>();

    boolean isFrozen;

    /** Events pass through {@code onEvent} on their way in, and each poll's actions through {@code onActions}. */
    RouterProcess(
            Router router,
            long clockOffsetMillis,
            UnaryOperator<Event> onEvent,
            UnaryOperator<List<Action>> onActions) {
        this.onEvent = onEvent;
        this.router = router;
        this.clockOffsetMillis = clockOffsetMillis;
        this.onActions = onActions;
    }

    @Override
    public void handle(Event event, long nowMillis) {
        Optional.ofNullable(onEvent.apply(event)).ifPresent(backlog::add);
        readBacklog(nowMillis);
    }

    private void readBacklog(long nowMillis) {
        if (!isFrozen) {
            backlog.forEach(event -> router.handle(event, nowMillis + clockOffsetMillis));
            backlog.clear();
        }
    }

    @Override
    public List<Action> poll(long nowMillis) {
        readBacklog(nowMillis);
        return isFrozen ? List.of() : onActions.apply(router.poll(nowMillis + clockOffsetMillis));
    }

    @Override
    public long nextWakeMillis() {
        long next = isFrozen ? NEVER : router.nextWakeMillis();
        return next == NEVER ? NEVER : next - clockOffsetMillis;
    }

    @Override
    public RouterStatus status(long nowMillis) {
        return router.status(nowMillis + clockOffsetMillis);
    }

    @Override
    public List<RouteStatus> routes() {
        return router.routes();
    }

    @Override
    public Topology topology() {
        return router.topology();
    }
}
