package org.starmesh.core.prefix;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.starmesh.core.Action;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.Outbox;

/** Tells the host when other routers begin or cease to announce a prefix that this router announces too. */
public final class SharedPrefixes {
    private final Outbox outbox;
    private final Map<Prefix, List<RouterId>> told = new TreeMap<>();

    public SharedPrefixes(Outbox outbox) {
        this.outbox = outbox;
    }

    /** Takes the sorted ids of the other announcers. A prefix that is not this router's has none. */
    public void update(Prefix prefix, List<RouterId> others) {
        if (outbox.wantsDiagnostics() && !others.equals(told.getOrDefault(prefix, List.of()))) {
            told.compute(prefix, (_prefix, _before) -> others.isEmpty() ? null : others);
            outbox.act(new Action.PrefixShared(prefix, others));
        }
    }

    public void clear() {
        List.copyOf(told.keySet()).forEach(prefix -> update(prefix, List.of()));
    }
}
