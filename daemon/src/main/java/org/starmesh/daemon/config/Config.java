package org.starmesh.daemon.config;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Constant;
import org.starmesh.core.Cost;
import org.starmesh.core.Keyring;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.Mode;
import org.starmesh.text.LogLevels;

/** What the daemon was asked to do, by the file and the flags together. Immutable, and already checked. */
public final class Config {
    /** The default for both the UDP control port and the HTTP port. */
    public static final int DEFAULT_PORT = DaemonSettings.PORT.defaultValue();

    public static final InetSocketAddress DEFAULT_METRICS =
            DaemonSettings.METRICS.defaultValue().orElseThrow();

    /** Where the daemon's routes go, and how they are marked. */
    public record KernelSettings(int table, int metric, int protocol) {
        public static final int MAIN_TABLE = KernelValues.MAIN_TABLE;
        public static final KernelSettings DEFAULT = of(SettingValues.NONE);

        private static KernelSettings of(SettingValues values) {
            return new KernelSettings(
                    values.get(DaemonSettings.KERNEL_TABLE),
                    values.get(DaemonSettings.KERNEL_METRIC),
                    values.get(DaemonSettings.KERNEL_PROTOCOL));
        }

        /**
         * The metric of the routes to the TUN device. It is higher, so that a discovered route to the same prefix wins.
         */
        public int catchMetric() {
            return metric + 1;
        }
    }

    private final SettingValues values;
    private final List<NamePattern> interfaces;
    private final List<InterfaceRule> interfaceRules;
    private final List<RedistributionRule> redistribute;
    private final AnnouncerRules announcers;
    private final NeighborRules neighbors;
    private final Keyring keyring;

    // These are derived once, because they are read for every route.
    private final Map<Prefix, Cost> announced;
    private final PrefixFilter filter;
    private final PrefixFilter exportFilter;
    private final KernelSettings kernel;

    private Config(Builder builder) {
        values = builder.values;
        interfaces = builder.interfaces.stream().distinct().toList();
        interfaceRules = List.copyOf(builder.interfaceRules);
        redistribute = List.copyOf(builder.redistribute);
        announcers = builder.announcers;
        neighbors = builder.neighbors;
        keyring = builder.keyring;
        filter = new PrefixFilter(values.get(DaemonSettings.ALLOW), values.get(DaemonSettings.DENY));
        exportFilter =
                new PrefixFilter(values.get(DaemonSettings.EXPORT_ALLOW), values.get(DaemonSettings.EXPORT_DENY));
        kernel = KernelSettings.of(values);
        Map<Prefix, Cost> costs = new LinkedHashMap<>();
        values.get(DaemonSettings.ANNOUNCE).forEach(entry -> costs.put(entry.prefix(), entry.cost()));
        announced = Collections.unmodifiableMap(costs);
    }

    /** The value in force: the flag's, or else the file's, or else the default. */
    public <T> T get(Setting<T> setting) {
        return values.get(setting);
    }

    public Mode mode() {
        return get(DaemonSettings.MODE);
    }

    public double drift() {
        return get(DaemonSettings.DRIFT);
    }

    public Optional<RouterId> routerId() {
        return get(DaemonSettings.ROUTER_ID);
    }

    public int port() {
        return get(DaemonSettings.PORT);
    }

    public Path stateDirectory() {
        return get(DaemonSettings.STATE_DIR);
    }

    public Path socket() {
        return get(DaemonSettings.SOCKET);
    }

    public Optional<InetSocketAddress> metrics() {
        return get(DaemonSettings.METRICS);
    }

    public List<Prefix> announce() {
        return List.copyOf(announced.keySet());
    }

    /** The prefixes of {@link #announce} with their costs, for looking up. */
    public Map<Prefix, Cost> announced() {
        return announced;
    }

    public List<Prefix> meshPrefixes() {
        return get(DaemonSettings.MESH_PREFIXES);
    }

    public Optional<Path> keyFile() {
        return get(DaemonSettings.KEY_FILE);
    }

    public LogLevels logLevels() {
        return get(DaemonSettings.LOG_LEVEL);
    }

    /** Holds only the constants that were set. */
    public Map<Constant, Long> constants() {
        Map<Constant, Long> constants = new EnumMap<>(Constant.class);
        DaemonSettings.CONSTANTS.forEach((constant, setting) ->
                values.find(setting).ifPresent(value -> constants.put(constant, value.longValue())));
        return constants;
    }

    /** Which interfaces to route on, in the order given, each once. */
    public List<NamePattern> interfaces() {
        return interfaces;
    }

    public List<RedistributionRule> redistribute() {
        return redistribute;
    }

    public PrefixFilter filter() {
        return filter;
    }

    public PrefixFilter exportFilter() {
        return exportFilter;
    }

    public NeighborRules neighbors() {
        return neighbors;
    }

    public AnnouncerRules announcers() {
        return announcers;
    }

    public KernelSettings kernel() {
        return kernel;
    }

    public Keyring keyring() {
        return keyring;
    }

    /** Includes a port other than the default, so that two daemons on one node get different devices. */
    public String tunName() {
        return "starmesh" + (port() == DEFAULT_PORT ? 0 : port());
    }

    public boolean routesOn(String interfaceName) {
        for (NamePattern pattern : interfaces) {
            if (pattern.matches(interfaceName)) {
                return true;
            }
        }
        return false;
    }

    /** The interfaces that are named without a wildcard. Only these are reported as missing when they are absent. */
    public List<String> namedInterfaces() {
        return interfaces.stream()
                .filter(NamePattern::isLiteral)
                .map(NamePattern::text)
                .toList();
    }

    /** The first rule that matches, or else a rule with the defaults. */
    public InterfaceRule ruleFor(String interfaceName) {
        for (InterfaceRule rule : interfaceRules) {
            if (rule.name().matches(interfaceName)) {
                return rule;
            }
        }
        return InterfaceRule.DEFAULT;
    }

    /** The settings that differ from the running configuration, and that a reload cannot change. */
    public List<Setting<?>> changesNeedingRestart(Config running) {
        return DaemonSettings.all().stream()
                .filter(each -> each.needsRestart() && !get(each).equals(running.get(each)))
                .toList();
    }

    /** What a reload puts in force: this configuration, with the running value of each setting that needs a restart. */
    public Config reloadedOver(Config running) {
        Builder next = new Builder();
        next.values = values;
        next.interfaces = interfaces;
        next.interfaceRules = interfaceRules;
        next.redistribute = redistribute;
        next.announcers = announcers;
        next.neighbors = neighbors;
        next.keyring = keyring;
        changesNeedingRestart(running).forEach(each -> next.copy(each, running));
        return next.build();
    }

    /** Compares what is in force, so a setting that is given its default equals one that is left out. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Config config
                && effective().equals(config.effective())
                && keyring.acceptsUnsigned() == config.keyring.acceptsUnsigned()
                && Arrays.deepEquals(
                        keyring.keys().toArray(), config.keyring.keys().toArray());
    }

    @Override
    public int hashCode() {
        return Objects.hash(effective(), keyring.size());
    }

    /** Shows how many keys there are, but never the keys. */
    @Override
    public String toString() {
        return effective() + ", " + keyring;
    }

    /** Everything but the keys, by name. */
    private Map<String, Object> effective() {
        Map<String, Object> all = new LinkedHashMap<>();
        for (Setting<?> each : DaemonSettings.all()) {
            if (!each.section().repeated()) {
                all.put(each.name(), get(each));
            }
        }
        all.put("interfaces", interfaces);
        all.put(DaemonSettings.INTERFACE.heading(), interfaceRules);
        all.put(DaemonSettings.REDISTRIBUTE.heading(), redistribute);
        all.put(DaemonSettings.ANNOUNCERS.heading(), announcers);
        all.put(DaemonSettings.NEIGHBOR.heading(), neighbors);
        return all;
    }

    /** Starts from the defaults. The file writes to it first, and then the flags do. */
    public static final class Builder {
        public List<NamePattern> interfaces = List.of();
        public List<InterfaceRule> interfaceRules = List.of();
        public List<RedistributionRule> redistribute = List.of();
        public AnnouncerRules announcers = AnnouncerRules.NONE;
        public NeighborRules neighbors = NeighborRules.NONE;
        public Keyring keyring = Keyring.NONE;

        private SettingValues values = SettingValues.NONE;

        public <T> T get(Setting<T> setting) {
            return values.get(setting);
        }

        public <T> Builder set(Setting<T> setting, T value) {
            values = values.with(setting, value);
            return this;
        }

        void setAll(SettingValues given) {
            values = values.overriddenBy(given);
        }

        private <T> void copy(Setting<T> setting, Config from) {
            set(setting, from.get(setting));
        }

        public Config build() {
            return new Config(this);
        }
    }
}
