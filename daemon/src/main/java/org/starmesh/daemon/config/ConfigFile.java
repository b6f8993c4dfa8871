package org.starmesh.daemon.config;

import static org.starmesh.text.input.TomlSection.Type.BOOLEAN;
import static org.starmesh.text.input.TomlSection.Type.NUMBER;
import static org.starmesh.text.input.TomlSection.Type.NUMBER_OR_TEXT;
import static org.starmesh.text.input.TomlSection.Type.TEXT;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Constant;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.base.SocketPaths;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Durations;
import org.starmesh.text.input.Mistakes;
import org.starmesh.text.input.Speeds;
import org.starmesh.text.input.TextFile;
import org.starmesh.text.input.TomlSection;
import org.starmesh.text.input.Values;

/** The keys of the configuration file and what they mean. */
final class ConfigFile {
    static final String SUBJECT = "the configuration";
    static final int VERSION = 1;
    static final int MAX_BYTES = 256 << 10;

    /** By section. */
    private static final Map<String, List<Constant>> CONSTANTS = Arrays.stream(Constant.values())
            .collect(Collectors.groupingBy(Constant::section, TreeMap::new, Collectors.toList()));

    private static final List<String> TOP = Stream.concat(
                    Stream.of(
                            "version",
                            "mode",
                            "drift",
                            "router_id",
                            "port",
                            "state_dir",
                            "socket",
                            "metrics",
                            "announce",
                            "mesh_prefixes",
                            "kernel",
                            "security",
                            "filter",
                            "redistribute",
                            "interface"),
                    CONSTANTS.keySet().stream())
            .toList();
    private static final List<String> KERNEL = List.of("table", "metric", "protocol");
    private static final List<String> SECURITY = List.of("key_file", "accept_unsigned");
    private static final List<String> FILTER = List.of("allow", "deny");
    private static final List<String> REDISTRIBUTE = List.of("prefix", "interface", "protocol", "table");
    private static final List<String> INTERFACE = List.of(
            "name", "type", "cost", "cost_factor", "speed", "measure_speed", "hello_interval", "probe_interval");

    /** Where each key belongs, for the writer who put it elsewhere. */
    static final Map<String, String> HOMES = homes();

    private final Path file;
    private final Mistakes mistakes;
    private final ConfigSource.Draft draft;
    private final Config.Builder config;

    private ConfigFile(Path file, ConfigSource.Draft draft, Mistakes mistakes) {
        this.file = file;
        this.draft = draft;
        this.mistakes = mistakes;
        config = draft.config;
    }

    /** Throws if the file cannot be read at all. Otherwise all that is right goes into the draft. */
    static void read(Path file, ConfigSource.Draft draft, Mistakes mistakes) throws Failure {
        TomlSection top = TomlSection.parse(file, TextFile.read(file, "configuration file", MAX_BYTES), mistakes);
        top.requireVersionUpTo(VERSION, SUBJECT);
        new ConfigFile(file, draft, mistakes).top(top);
    }

    private void top(TomlSection top) {
        top.allowOnly(TOP, HOMES);
        config.mode = top.value("mode", TEXT, Values::mode).orElse(config.mode);
        config.drift = top.value("drift", NUMBER_OR_TEXT, Values::drift).orElse(config.drift);
        if (top.has("drift") && config.mode != Mode.STAR) {
            mistakes.add(
                    top.placeOf("drift"),
                    "drift means nothing in mode " + config.mode.label(),
                    "leave it out, or use mode star");
        }
        config.routerId = top.value("router_id", TEXT, AddressValues::routerId);
        config.port = top.value("port", NUMBER, Values::port).orElse(config.port);
        config.stateDirectory = top.value("state_dir", TEXT, this::path).orElse(config.stateDirectory);
        config.socket = top.value("socket", TEXT, this::socket).orElse(config.socket);
        config.metrics = top.value("metrics", TEXT, AddressValues::listener).orElse(config.metrics);
        config.announce = top.texts("announce", AddressValues::announced);
        config.meshPrefixes = top.texts("mesh_prefixes", AddressValues::meshPrefix);
        config.constants = new EnumMap<>(Constant.class);
        CONSTANTS.forEach((name, constants) -> top.section(name).ifPresent(section -> constants(section, constants)));
        top.section("kernel").ifPresent(this::kernel);
        top.section("security").ifPresent(this::security);
        top.section("filter").ifPresent(this::filter);
        config.redistribute = top.sections("redistribute").stream()
                .flatMap(section -> redistribution(section).stream())
                .toList();
        List<InterfaceRule> rules = new ArrayList<>();
        for (TomlSection section : top.sections("interface")) {
            interfaceRule(section).ifPresent(rule -> {
                warnIfShadowed(rule.name(), rules, section);
                rules.add(rule);
            });
        }
        config.interfaceRules = rules;
        config.interfaces = rules.stream().map(InterfaceRule::name).toList();
    }

    private void constants(TomlSection section, List<Constant> constants) {
        section.allowOnly(constants.stream().map(Constant::key).toList(), HOMES);
        for (Constant each : constants) {
            Optional<Long> value = switch (each.unit()) {
                case MILLIS -> millis(section, each.key(), each.least(), each.most());
                case COUNT ->
                    section.value(each.key(), NUMBER, text -> (long) Values.whole(
                            text,
                            "a value for " + each.key(),
                            Math.toIntExact(each.least()),
                            Math.toIntExact(each.most())));
            };
            value.ifPresent(set -> config.constants.put(each, set));
        }
    }

    private void kernel(TomlSection section) {
        section.allowOnly(KERNEL, HOMES);
        config.kernel = new Config.KernelSettings(
                section.value("table", NUMBER_OR_TEXT, KernelValues::table).orElse(config.kernel.table()),
                section.value("metric", NUMBER, text -> Values.whole(text, "a route metric", 1, Integer.MAX_VALUE))
                        .orElse(config.kernel.metric()),
                section.value("protocol", NUMBER, KernelValues::ownProtocol).orElse(config.kernel.protocol()));
    }

    private void security(TomlSection section) {
        section.allowOnly(SECURITY, HOMES);
        config.keyFile = section.value("key_file", TEXT, this::path);
        draft.keyFileNamedAt = Optional.of(section.placeOf("key_file"));
        draft.acceptUnsigned =
                section.value("accept_unsigned", BOOLEAN, Boolean::parseBoolean).orElse(false);
    }

    private void filter(TomlSection section) {
        section.allowOnly(FILTER, HOMES);
        config.filter = new PrefixFilter(
                section.texts("allow", AddressValues::prefixRule), section.texts("deny", AddressValues::prefixRule));
    }

    private Optional<RedistributionRule> redistribution(TomlSection section) {
        section.allowOnly(REDISTRIBUTE, HOMES);
        section.require("prefix", "\"0.0.0.0/0 exact\"");
        NamePattern interfaceName =
                section.value("interface", TEXT, KernelValues::interfacePattern).orElse(NamePattern.ANY);
        OptionalInt protocol = section.value("protocol", NUMBER_OR_TEXT, KernelValues::protocol)
                .map(OptionalInt::of)
                .orElse(OptionalInt.empty());
        if (protocol.equals(OptionalInt.of(config.kernel.protocol()))) {
            mistakes.add(
                    section.placeOf("protocol"),
                    "these are the daemon's own routes",
                    "name the protocol that 'ip route' shows for the route to announce");
        }
        int table =
                section.value("table", NUMBER_OR_TEXT, KernelValues::table).orElse(Config.KernelSettings.MAIN_TABLE);
        return section.value("prefix", TEXT, AddressValues::prefixRule)
                .map(prefix -> new RedistributionRule(prefix, interfaceName, protocol, table));
    }

    private Optional<InterfaceRule> interfaceRule(TomlSection section) {
        section.allowOnly(INTERFACE, HOMES);
        section.require("name", "\"wlan*\"");
        LinkTuning tuning = new LinkTuning(
                section.value(
                        "cost", NUMBER, text -> new Cost(Values.whole(text, "a cost", 1, Cost.LINK_LIMIT.value()))),
                millis(section, "hello_interval", LinkTuning.LEAST_HELLO_MILLIS, LinkTuning.MOST_HELLO_MILLIS)
                        .orElse(LinkTuning.DEFAULT.slowestHelloMillis()),
                millis(section, "probe_interval", LinkTuning.LEAST_PROBE_GAP_MILLIS, LinkTuning.MOST_PROBE_GAP_MILLIS)
                        .orElse(LinkTuning.DEFAULT.probeGapMillis()),
                section.value("speed", NUMBER_OR_TEXT, text -> Speeds.read(text, LinkSpeed.MAX_BITS_PER_SECOND))
                        .map(OptionalLong::of)
                        .orElse(OptionalLong.empty()),
                section.value("cost_factor", NUMBER, Values::costFactor).orElse(1.0),
                section.value("measure_speed", BOOLEAN, Boolean::parseBoolean).orElse(true));
        var type = section.value("type", TEXT, KernelValues::linkType);
        return section.value("name", TEXT, KernelValues::interfacePattern)
                .map(name -> new InterfaceRule(name, type, tuning));
    }

    private static Optional<Long> millis(TomlSection section, String key, long least, long most) {
        return section.value(key, NUMBER_OR_TEXT, text -> Durations.millis(text, least, most));
    }

    private void warnIfShadowed(NamePattern name, List<InterfaceRule> earlier, TomlSection section) {
        earlier.stream()
                .map(InterfaceRule::name)
                .filter(other -> other.covers(name))
                .findFirst()
                .ifPresent(other -> mistakes.warn(section.placeOf("name") + ": this section never applies, since '"
                        + other + "' matches first; move it above that one"));
    }

    private Path socket(String text) throws Failure {
        Path socket = path(text);
        SocketPaths.requireShortEnough(socket);
        return socket;
    }

    private Path path(String text) throws Failure {
        return file.resolveSibling(Values.path(text));
    }

    private static Map<String, String> homes() {
        Map<String, String> homes = new HashMap<>();
        for (Constant each : Constant.values()) {
            homes.merge(each.key(), "under [" + each.section() + "]", (one, other) -> one + " or " + other);
        }
        INTERFACE.forEach(key -> homes.put(key, "under [[interface]]"));
        REDISTRIBUTE.forEach(key -> homes.put(key, "under [[redistribute]]"));
        FILTER.forEach(key -> homes.put(key, "under [filter]"));
        SECURITY.forEach(key -> homes.put(key, "under [security]"));
        KERNEL.forEach(key -> homes.put(key, "under [kernel]"));
        TOP.forEach(key -> homes.put(key, "at the top, above the first section"));
        return Map.copyOf(homes);
    }
}
