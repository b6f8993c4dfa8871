package org.starmesh.core.output;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.starmesh.core.Action;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;

/** Tells the host when other routers begin or cease to announce a prefix that this router announces too. */
public final class SharedPrefixes {
    private final Outbox outbox;
    private final Map<Prefix, List<RouterId>> routed = new TreeMap<>();
    private final Map<Prefix, List<RouterId>> claimed = new TreeMap<>();

    SharedPrefixes(Outbox outbox) {
        this.outbox = outbox;
    }

    /** Takes the other announcers that the mode knows. A prefix that is not this router's has none. */
    public void update(Prefix prefix, List<RouterId> others) {
        change(routed, prefix, others);
    }

    /** Takes the other routers that have claimed the prefix. */
    public void updateClaims(Prefix prefix, List<RouterId> others) {
        change(claimed, prefix, others);
    }

    /** Forgets what the mode has said. */
    public void clear() {
        List.copyOf(routed.keySet()).forEach(prefix -> update(prefix, List.of()));
    }

    private void change(Map<Prefix, List<RouterId>> source, Prefix prefix, List<RouterId> others) {
        if (outbox.wantsDiagnostics() && !others.equals(source.getOrDefault(prefix, List.of()))) {
            List<RouterId> before = rivals(prefix);
            source.compute(prefix, (_prefix, _before) -> others.isEmpty() ? null : others);
            if (!rivals(prefix).equals(before)) {
                outbox.act(new Action.PrefixShared(prefix, rivals(prefix)));
            }
        }
    }

    private List<RouterId> rivals(Prefix prefix) {
        return Stream.of(routed, claimed)
                .flatMap(source -> source.getOrDefault(prefix, List.of()).stream())
                .distinct()
                .sorted()
                .toList();
    }
}
