package org.starmesh.core.detour;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Capacity;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixListCodec;

/** The detours to set and to remove, to turn one report into another. Both lists are sorted. */
public record DetourChange(List<Detour> set, List<Prefix> removed) {
    public static final DetourChange NONE = new DetourChange(List.of(), List.of());

    public static DetourChange between(SortedList<Detour> older, SortedList<Detour> newer) {
        List<Detour> set = new ArrayList<>();
        List<Prefix> removed = new ArrayList<>();
        newer.changesSince(older, set::add, gone -> removed.add(gone.prefix()));
        return new DetourChange(set, removed);
    }

    public SortedList<Detour> applyTo(SortedList<Detour> older) throws MalformedException {
        SortedList<Detour> newer =
                older.with(set, removed.stream().map(Detour::key).toList());
        if (newer.size() > 2 * Capacity.FULL.prefixes()) {
            throw new MalformedException("a list of detours is too long");
        }
        return newer;
    }

    /** Prefixes that share a path are written together. No change makes no bytes. */
    public ByteWriter encode(RouterId sender) {
        ByteWriter out = new ByteWriter();
        if (!equals(NONE)) {
            PrefixListCodec.encodeList(removed, out);
            byPath().forEach((path, prefixes) -> {
                out.varint(IdDeltas.signedDelta(sender, path.announcer()))
                        .varint(path.distance())
                        .varint(path.routers().size());
                path.routers().forEach(router -> out.varint(IdDeltas.signedDelta(sender, router)));
                PrefixListCodec.encodeList(prefixes, out);
            });
        }
        return out;
    }

    public static DetourChange decode(RouterId sender, PrefixListCodec prefixes, ByteReader in)
            throws MalformedException {
        List<Prefix> removed = prefixes.decodeListWithSources(in);
        TreeSet<Detour> set = new TreeSet<>();
        while (in.hasMore()) {
            RouterId announcer = IdDeltas.takeSigned(sender, in.varint());
            int distance = in.varintUpTo(DetourPath.MAX_DISTANCE);
            List<RouterId> routers = new ArrayList<>();
            for (int left = in.varintUpTo(DetourPath.MAX_ROUTERS); left > 0; left--) {
                routers.add(IdDeltas.takeSigned(sender, in.varint()));
            }
            DetourPath path = new DetourPath(announcer, distance, List.copyOf(routers));
            for (Prefix prefix : prefixes.decodeListWithSources(in)) {
                if (!set.add(new Detour(prefix, path))) {
                    throw new MalformedException(prefix + " has two detours");
                }
            }
        }
        return new DetourChange(List.copyOf(set), removed);
    }

    public Stream<String> describe() {
        return Stream.concat(
                byPath().entrySet().stream()
                        .map(each -> "detour to " + each.getValue() + " of "
                                + each.getKey().announcer() + " at distance "
                                + each.getKey().distance() + " through "
                                + each.getKey().routers()),
                removed.isEmpty() ? Stream.of() : Stream.of("no detour to " + removed));
    }

    private Map<DetourPath, List<Prefix>> byPath() {
        return set.stream()
                .collect(Collectors.groupingBy(
                        Detour::path, LinkedHashMap::new, Collectors.mapping(Detour::prefix, Collectors.toList())));
    }
}
