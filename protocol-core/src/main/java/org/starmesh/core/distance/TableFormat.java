package org.starmesh.core.distance;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.exchange.ReportFormat;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;

/** Lets the report exchange carry routing tables. */
final class TableFormat implements ReportFormat<TableReport> {
    @Override
    public TableReport empty(RouterId sender) {
        return new TableReport(sender, Map.of(), Map.of());
    }

    @Override
    public Delta between(TableReport older, TableReport newer) {
        Map<RouterId, TableReport.Entry> changed = new TreeMap<>(newer.entries());
        changed.entrySet()
                .removeIf(entry -> entry.getValue().equals(older.entries().get(entry.getKey())));
        List<RouterId> removed = older.entries().keySet().stream()
                .filter(router -> !newer.entries().containsKey(router))
                .toList();
        Map<RouterId, PrefixChange> prefixes = new TreeMap<>();
        Stream.concat(older.prefixes().keySet().stream(), newer.prefixes().keySet().stream())
                .filter(router -> router.equals(newer.root()) || newer.entries().containsKey(router))
                .filter(router -> !older.prefixesOf(router).equals(newer.prefixesOf(router)))
                .forEach(router ->
                        prefixes.put(router, PrefixChange.between(older.prefixesOf(router), newer.prefixesOf(router))));
        return new TableDelta(changed, removed, prefixes);
    }

    @Override
    public TableReport apply(TableReport base, Delta delta) throws MalformedException {
        TableDelta change = (TableDelta) delta;
        Map<RouterId, TableReport.Entry> entries = new TreeMap<>(base.entries());
        change.removed().forEach(entries::remove);
        entries.putAll(change.changed());
        Map<RouterId, List<Prefix>> prefixes = new TreeMap<>(base.prefixes());
        for (Map.Entry<RouterId, PrefixChange> each : change.prefixes().entrySet()) {
            prefixes.put(each.getKey(), each.getValue().applyTo(base.prefixesOf(each.getKey())));
        }
        prefixes.keySet().removeIf(router -> !router.equals(base.root()) && !entries.containsKey(router));
        return new TableReport(base.root(), entries, prefixes);
    }

    @Override
    public Delta decode(RouterId sender, byte[] body) throws MalformedException {
        return TableDelta.decode(sender, body);
    }
}
