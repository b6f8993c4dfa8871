package org.starmesh.core.distance;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.DetourChange;
import org.starmesh.core.exchange.Delta;
import org.starmesh.core.exchange.ReportFormat;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;

/** Lets the report exchange carry routing tables. */
final class TableFormat implements ReportFormat<TableReport> {
    @Override
    public TableReport empty(RouterId sender) {
        return TableReport.empty(sender);
    }

    @Override
    public int size(TableReport report) {
        return report.size();
    }

    @Override
    public Delta between(TableReport older, TableReport newer) {
        Map<RouterId, TableReport.Entry> changed = new TreeMap<>(newer.entries());
        changed.entrySet()
                .removeIf(entry -> entry.getValue().equals(older.entries().get(entry.getKey())));
        List<RouterId> removed = older.entries().keySet().stream()
                .filter(router -> !newer.entries().containsKey(router))
                .toList();
        return new TableDelta(
                changed,
                removed,
                changes(older, newer, PrefixListing::carried),
                changes(older, newer, PrefixListing::withheld),
                DetourChange.between(older.detours(), newer.detours()));
    }

    private static Map<RouterId, PrefixChange> changes(
            TableReport older, TableReport newer, Function<PrefixListing, List<Prefix>> part) {
        Map<RouterId, PrefixChange> changes = new TreeMap<>();
        Stream.concat(older.prefixes().keySet().stream(), newer.prefixes().keySet().stream())
                .filter(router -> router.equals(newer.root()) || newer.entries().containsKey(router))
                .distinct()
                .filter(router -> !older.prefixesOf(router).equals(newer.prefixesOf(router)))
                .forEach(router -> changes.put(
                        router,
                        PrefixChange.between(
                                part.apply(older.prefixesOf(router)), part.apply(newer.prefixesOf(router)))));
        changes.values().removeIf(PrefixChange.NONE::equals);
        return changes;
    }

    @Override
    public TableReport apply(TableReport base, Delta delta) throws MalformedException {
        TableDelta change = (TableDelta) delta;
        Map<RouterId, TableReport.Entry> entries = new TreeMap<>(base.entries());
        change.removed().forEach(entries::remove);
        entries.putAll(change.changed());
        Map<RouterId, PrefixListing> prefixes = new TreeMap<>(base.prefixes());
        Set<RouterId> amended = new TreeSet<>(change.carried().keySet());
        amended.addAll(change.withheld().keySet());
        for (RouterId router : amended) {
            PrefixListing before = base.prefixesOf(router);
            prefixes.put(
                    router,
                    new PrefixListing(
                            change.carried()
                                    .getOrDefault(router, PrefixChange.NONE)
                                    .applyTo(before.carried()),
                            change.withheld()
                                    .getOrDefault(router, PrefixChange.NONE)
                                    .applyTo(before.withheld())));
        }
        prefixes.keySet().removeIf(router -> !router.equals(base.root()) && !entries.containsKey(router));
        return new TableReport(base.root(), entries, prefixes, change.detours().applyTo(base.detours()));
    }

    @Override
    public Delta decode(RouterId sender, byte[] body) throws MalformedException {
        return TableDelta.decode(sender, body);
    }
}
