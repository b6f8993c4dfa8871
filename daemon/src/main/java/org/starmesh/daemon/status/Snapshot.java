package org.starmesh.daemon.status;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.starmesh.core.Cost;
import org.starmesh.core.Counters;
import org.starmesh.core.DataOutcome;
import org.starmesh.core.DownReason;
import org.starmesh.core.DropReason;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.PacketType;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Topology;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.base.Faults;
import org.starmesh.text.Names;

/**
 * The daemon at one moment. Immutable, so any thread may render it.
 *
 * @param router absent until an interface has an address
 * @param routes empty unless the {@link Detail} includes them
 * @param topology empty unless the {@link Detail} includes it
 * @param costs of the announced prefixes that have one
 */
public record Snapshot(
        Mode mode,
        long uptimeMillis,
        List<InterfaceStatus> interfaces,
        Faults.Totals faults,
        Optional<RouterStatus> router,
        List<RouteStatus> routes,
        Topology topology,
        DataPathStatus dataPath,
        ConfigStatus config,
        List<UplinkStatus> uplinks,
        List<SharedPrefix> sharedPrefixes,
        Map<Prefix, Cost> costs,
        Directory names) {
    /** The parts that grow with the mesh are copied only for a reader that needs them. */
    public enum Detail {
        SUMMARY,
        ROUTES,
        TOPOLOGY,
        EVERYTHING;

        public boolean includes(Detail part) {
            return this == part || this == EVERYTHING;
        }
    }

    private static final Counters NOTHING_YET =
            new Counters(Map.of(), Map.of(), Map.of(), Map.of(), Map.of(), Map.of(), 0, 0, 0);

    /** A snapshot of a daemon with no data path, no configuration file, no reloads and no names. */
    public Snapshot(
            Mode mode,
            long uptimeMillis,
            List<InterfaceStatus> interfaces,
            Faults.Totals faults,
            Optional<RouterStatus> router,
            List<RouteStatus> routes,
            Topology topology) {
        this(
                mode,
                uptimeMillis,
                interfaces,
                faults,
                router,
                routes,
                topology,
                DataPathStatus.NONE,
                ConfigStatus.DEFAULT,
                List.of(),
                List.of(),
                Map.of(),
                Directory.EMPTY);
    }

    public Snapshot with(ConfigStatus status) {
        return with(status, uplinks, names);
    }

    public Snapshot with(Directory directory) {
        return with(config, uplinks, directory);
    }

    public Snapshot withUplinks(List<UplinkStatus> checked) {
        return with(config, checked, names);
    }

    private Snapshot with(ConfigStatus status, List<UplinkStatus> checked, Directory directory) {
        return new Snapshot(
                mode,
                uptimeMillis,
                interfaces,
                faults,
                router,
                routes,
                topology,
                dataPath,
                status,
                checked,
                sharedPrefixes,
                costs,
                directory);
    }

    /** The number of checked uplinks in each state. */
    public Map<String, Long> uplinkCounts() {
        Map<UplinkStatus.State, Long> counts = new EnumMap<>(UplinkStatus.State.class);
        uplinks.forEach(each -> counts.merge(each.state(), 1L, Long::sum));
        return byName(UplinkStatus.State.values(), counts, 0L);
    }

    public List<Mismatch> mismatches() {
        return router.map(RouterStatus::mismatches).orElse(List.of());
    }

    /** The number of peers with each kind of mismatch. */
    public Map<String, Long> mismatchCounts() {
        Map<Mismatch.Kind, Long> counts = new EnumMap<>(Mismatch.Kind.class);
        mismatches().forEach(each -> counts.merge(each.kind(), 1L, Long::sum));
        return byName(Mismatch.Kind.values(), counts, 0L);
    }

    public Map<String, Long> reloads() {
        return new TreeMap<>(Map.of("applied", config.reloadsApplied(), "refused", config.reloadsRefused()));
    }

    public String state() {
        return router.isPresent() ? "running" : "waiting";
    }

    public Optional<RouterId> id() {
        return router.map(RouterStatus::id);
    }

    /** This node's own name. */
    public Optional<String> name() {
        return id().flatMap(names::nameOf);
    }

    public boolean duplicateId() {
        return router.isPresent() && router.get().duplicateId();
    }

    public List<Prefix> announced() {
        return router.map(RouterStatus::announced).orElse(List.of());
    }

    public Cost costOf(Prefix announced) {
        return costs.getOrDefault(announced, new Cost(0));
    }

    public List<NeighborStatus> neighbors() {
        return router.map(RouterStatus::neighbors).orElse(List.of());
    }

    public long interfacesUp() {
        return interfaces.stream().filter(InterfaceStatus::isUp).count();
    }

    public long neighborsUp() {
        return neighbors().stream().filter(each -> each.state().isRoutedOver()).count();
    }

    public int routeCount() {
        return router.map(RouterStatus::routes).orElse(0);
    }

    public Counters counters() {
        return router.map(RouterStatus::counters).orElse(NOTHING_YET);
    }

    public Map<String, Counters.Traffic> sent() {
        return byName(PacketType.values(), counters().sent(), new Counters.Traffic(0, 0));
    }

    public Map<String, Counters.Traffic> received() {
        return byName(PacketType.values(), counters().received(), new Counters.Traffic(0, 0));
    }

    /** Control datagrams dropped, by reason, whether the router or the daemon dropped them. */
    public Map<String, Long> dropped() {
        Map<String, Long> dropped = byName(DropReason.values(), counters().dropped(), 0L);
        dropped.put("off_link", faults.offLink());
        return dropped;
    }

    /** Data packets by outcome, from both the router and the daemon's data path. */
    public Map<String, Long> data() {
        Map<String, Long> data = byName(DataOutcome.values(), counters().data(), 0L);
        data.put("off_link", dataPath.offLink());
        data.put("unsent", dataPath.unsent());
        return data;
    }

    public Map<String, Long> updates() {
        return new TreeMap<>(counters().updates());
    }

    /** By reason. A link that goes on standby or is blocked has not failed. */
    public Map<String, Long> linkFailures() {
        DownReason[] failures = EnumSet.complementOf(EnumSet.of(DownReason.STANDBY, DownReason.BLOCKED))
                .toArray(DownReason[]::new);
        return byName(failures, counters().linkFailures(), 0L);
    }

    private static <K extends Enum<K>, V> Map<String, V> byName(K[] keys, Map<K, V> values, V zero) {
        Map<String, V> named = new LinkedHashMap<>();
        for (K key : keys) {
            named.put(Names.of(key), values.getOrDefault(key, zero));
        }
        return named;
    }
}
