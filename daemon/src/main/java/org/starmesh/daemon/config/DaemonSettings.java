package org.starmesh.daemon.config;

import static org.starmesh.daemon.config.ConfigSection.TOP;
import static org.starmesh.daemon.config.ValueSyntax.bool;
import static org.starmesh.daemon.config.ValueSyntax.list;
import static org.starmesh.daemon.config.ValueSyntax.millis;
import static org.starmesh.daemon.config.ValueSyntax.number;
import static org.starmesh.daemon.config.ValueSyntax.numberOrText;
import static org.starmesh.daemon.config.ValueSyntax.path;
import static org.starmesh.daemon.config.ValueSyntax.socketPath;
import static org.starmesh.daemon.config.ValueSyntax.text;
import static org.starmesh.daemon.config.ValueSyntax.textOrNumbers;
import static org.starmesh.daemon.config.ValueSyntax.whole;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.Nameplate;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.text.LogLevels;
import org.starmesh.text.Names;
import org.starmesh.text.input.Positions;
import org.starmesh.text.input.Speeds;
import org.starmesh.text.input.Values;

/**
 * Every setting of the daemon. The file reader, the flags of {@code run} with their help, manual page and completion,
 * the comparison on reload, config/starmesh.toml and the tables in docs/running/configuration.md all derive from these
 * declarations, in this order.
 *
 * <p>To add a setting, declare it here and read it with {@link Config#get}. {@code GeneratedPagesTest} then fails, and
 * says how to update the two files.
 */
public final class DaemonSettings {
    /** Filled as the fields below are initialized. */
    private static final List<Setting<?>> DECLARED = new ArrayList<>();

    public static final Setting<Mode> MODE = declare(TOP.key("mode", text(Values::mode))
            .byDefault(Mode.STAR, Mode.STAR.label())
            .flag("--mode", "MODE")
            .needsRestart()
            .see("modes.md")
            .help("The routing protocol: " + String.join(", ", Values.modeNames()) + "."));

    public static final Setting<Double> DRIFT = declare(TOP.key("drift", numberOrText(Values::drift))
            .byDefault(Settings.DEFAULT_DRIFT)
            .flag("--drift", "FACTOR")
            .see("../protocols/star.md")
            .help("In mode " + Values.modesWithDrift()
                    + ", the factor by which a path's cost may change unreported: 1 or more, or off."));

    public static final Setting<Optional<RouterId>> ROUTER_ID =
            declare(TOP.key("router_id", text(AddressValues::routerId).optional())
                    .unset(Optional.empty(), "an address of this node", "\"10.0.0.1\"")
                    .flag("--router-id", "ID")
                    .needsRestart()
                    .see("kernel.md#interfaces")
                    .help("Written like an IPv4 address, and unique in the mesh."));

    public static final Setting<Optional<String>> NAME =
            declare(TOP.key("name", text(name -> name).optional())
                    .unset(Optional.empty(), "the host name", "\"barn\"")
                    .flag("--name", "NAME")
                    .see("commands.md#names")
                    .help("What people call this node. It is cut off after " + Nameplate.MAX_NAME_BYTES + " bytes."));

    public static final Setting<Optional<Nameplate.Position>> POSITION =
            declare(TOP.key("position", textOrNumbers(Positions::read).optional())
                    .unset(Optional.empty(), "none", "\"51.3397,12.3731\"")
                    .flag("--position", "LAT,LON")
                    .see("commands.md#names")
                    .help("Where this node stands, for maps: its latitude and longitude."));

    public static final Setting<Boolean> ANSWER_SURVEYS = declare(TOP.key("answer_surveys", bool())
            .byDefault(true)
            .help("Whether to tell other routers this node's name, position, links and health when they ask."));

    public static final Setting<List<Address>> SOURCE_ADDRESS =
            declare(TOP.key("source_address", new SourceAddressSyntax())
                    .unset(List.of(), "chosen", "[\"10.0.0.7\", \"fd00::7\"]")
                    .flag("--source-address", "ADDRESS")
                    .see("kernel.md#source-addresses")
                    .help("The source of this node's own packets: one address, or one of each family."));

    public static final Setting<Integer> PORT = declare(TOP.key("port", number(Values::port))
            .byDefault(61269)
            .flag("--port", "PORT")
            .needsRestart()
            .help("The mesh's UDP port, the same on every node."));

    public static final Setting<Path> STATE_DIR = declare(TOP.key("state_dir", path())
            .byDefault(Path.of("/var/lib/starmesh"))
            .flag("--state-dir", "DIR")
            .needsRestart()
            .see("restarts.md")
            .help("Where state is kept across restarts."));

    public static final Setting<Path> SOCKET = declare(TOP.key("socket", socketPath())
            .byDefault(Path.of("/run/starmesh/starmesh.sock"))
            .flag("--socket", "PATH")
            .needsRestart()
            .help("The control socket."));

    public static final Setting<Optional<InetSocketAddress>> METRICS = declare(TOP.key(
                    "metrics", text(AddressValues::listener))
            .byDefault(
                    Optional.of(new InetSocketAddress(IpAddresses.of(new byte[] {127, 0, 0, 1}), PORT.defaultValue())),
                    "127.0.0.1:" + PORT.defaultValue())
            .flag("--metrics", "HOST:PORT")
            .needsRestart()
            .help("Where to serve the map and metrics, without authentication, or off."));

    public static final Setting<List<AnnouncedPrefix>> ANNOUNCE = declare(TOP.key("announce", new AnnounceSyntax())
            .unset(List.of(), "none", "[\"192.0.2.0/24\", \"2001:db8::/48\"]")
            .flag("--announce", "PREFIX")
            .see("announcing.md")
            .help("Prefixes to announce, besides the mesh interfaces' addresses, as PREFIX [from SOURCE] [cost N]."));

    public static final Setting<List<PrefixRule>> ANYCAST = declare(TOP.key("anycast", list(AddressValues::prefixRule))
            .unset(List.of(), "default routes", "[\"10.53.0.53\"]")
            .flag("--anycast", "PREFIX")
            .see("filters.md#shared-prefixes")
            .help("Prefixes of this node that other routers may announce too."));

    public static final Setting<List<Prefix>> MESH_PREFIXES =
            declare(TOP.key("mesh_prefixes", list(AddressValues::meshPrefix))
                    .unset(List.of(), "around this node's addresses", "[\"10.1.0.0/16\", \"0.0.0.0/0\"]")
                    .flag("--mesh-prefix", "PREFIX")
                    .see("on-demand.md#mesh-prefixes")
                    .help("Where on-demand modes discover routes."));

    public static final Setting<LogLevels> LOG_LEVEL = declare(TOP.key("log_level", text(Values::logLevels))
            .byDefault(LogLevels.DEFAULT)
            .flag("--log-level", "LEVELS")
            .help("One of " + namesOf(LogLevels.Level.values())
                    + ". A topic may have its own level, as in info,link=debug. The topics are "
                    + namesOf(LogLevels.Topic.values()) + "."));

    private static final ConfigSection KERNEL =
            new ConfigSection("kernel", false, "Where the daemon's routes go, and how they are marked.");

    public static final Setting<Integer> KERNEL_TABLE = declare(KERNEL.key("table", numberOrText(KernelValues::table))
            .byDefault(KernelValues.MAIN_TABLE)
            .flag("--table", "NUMBER")
            .needsRestart()
            .help("The table for the daemon's routes. Any but main needs an ip rule."));

    /** Never 0, which IPv6 would replace with 1024. */
    public static final Setting<Integer> KERNEL_METRIC =
            declare(KERNEL.key("metric", number(text -> Values.whole(text, "a route metric", 1, Integer.MAX_VALUE)))
                    .byDefault(14300)
                    .needsRestart()
                    .help("The routes' metric; the lowest wins. Routes to a TUN device add 1."));

    public static final Setting<Integer> KERNEL_PROTOCOL = declare(KERNEL.key("protocol", number(RouteProtocols::own))
            .byDefault(143)
            .needsRestart()
            .help("The routes' mark, from 5 to 255. The daemon removes unwanted routes with this mark, so"
                    + " another program's number is refused or warned of."));

    private static final ConfigSection SECURITY = new ConfigSection(
            "security",
            false,
            "Without keys, anyone in range can join the mesh. 'starmesh keygen --help' shows how to make"
                    + " a key file that the service can read.");

    public static final Setting<Optional<Path>> KEY_FILE = declare(SECURITY.key("key_file", path().optional())
            .unset(Optional.empty(), "none", "\"keys\"")
            .flag("--key-file", "FILE")
            .see("security.md")
            .help("Sign and check packets with the keys in this file."));

    public static final Setting<Boolean> ACCEPT_UNSIGNED = declare(SECURITY.key("accept_unsigned", bool())
            .byDefault(false)
            .flag("--accept-unsigned", "")
            .help("Accept unsigned packets too, while a mesh gains or drops keys."));

    private static final ConfigSection FILTER = new ConfigSection(
            "filter",
            false,
            "Which learned prefixes become routes. \"P\" matches P and all inside it, \"P exact\" only P, and"
                    + " \"P length 16-24\" those lengths. An IPv6 rule may end in \"from SOURCE\". The longest match decides.");

    public static final Setting<List<PrefixRule>> ALLOW = declare(FILTER.key("allow", list(AddressValues::prefixRule))
            .unset(List.of(), "all", "[\"10.0.0.0/8\", \"0.0.0.0/0 exact\"]")
            .flag("--allow", "PREFIX")
            .help("Accept only learned prefixes inside these."));

    public static final Setting<List<PrefixRule>> DENY = declare(FILTER.key("deny", list(AddressValues::prefixRule))
            .unset(List.of(), "none", "[\"10.9.0.0/16\"]")
            .flag("--deny", "PREFIX")
            .help("Refuse learned prefixes inside these."));

    private static final ConfigSection EXPORT = new ConfigSection(
            "export",
            false,
            "Which of its prefixes this node announces, its own addresses included. The rules are a filter's.");

    public static final Setting<List<PrefixRule>> EXPORT_ALLOW =
            declare(EXPORT.key("allow", list(AddressValues::prefixRule))
                    .unset(List.of(), "all", "[\"10.0.0.0/8\"]")
                    .help("Announce only prefixes inside these."));

    public static final Setting<List<PrefixRule>> EXPORT_DENY =
            declare(EXPORT.key("deny", list(AddressValues::prefixRule))
                    .unset(List.of(), "none", "[\"192.168.0.0/16\"]")
                    .help("Announce no prefix inside these."));

    /** Together they become the {@link AnnouncerRules}. */
    static final ConfigSection ANNOUNCERS = new ConfigSection(
            "announcers", true, "Which routers may announce a prefix. The most specific section decides.");

    static final Setting<PrefixRule> ANNOUNCERS_PREFIX = declare(ANNOUNCERS
            .key("prefix", text(AddressValues::prefixRule))
            .required("\"0.0.0.0/0 exact\"")
            .help("The prefixes, written as in a filter."));

    static final Setting<List<RouterId>> ANNOUNCERS_ROUTERS = declare(ANNOUNCERS
            .key("routers", list(AddressValues::routerId))
            .required("[\"10.0.0.1\"]")
            .help("The ids of the only routers that may announce them."));

    /** The core declares the modes' constants, because the simulator sets them too. */
    static final Map<Constant, Setting<? extends Number>> CONSTANTS = declareConstants();

    /** Each becomes a {@link RedistributionRule}. */
    static final ConfigSection REDISTRIBUTE =
            new ConfigSection("redistribute", true, "Which of the kernel's routes to announce.");

    static final Setting<PrefixRule> REDISTRIBUTE_PREFIX = declare(
            REDISTRIBUTE
                    .key("prefix", text(RedistributionRule::prefixInFile))
                    .required("\"0.0.0.0/0 exact\"")
                    .flag("--redistribute", "PREFIX")
                    .help(
                            "Announce the kernel's routes inside this prefix, or with 'PREFIX exact' only that one. The flag may end in 'cost N'."));

    static final Setting<NamePattern> REDISTRIBUTE_INTERFACE = declare(REDISTRIBUTE
            .key("interface", text(KernelValues::interfacePattern))
            .unset(NamePattern.ANY, "any", "\"eth*\"")
            .help("The route's interface, as a name or pattern."));

    static final Setting<Optional<Integer>> REDISTRIBUTE_PROTOCOL = declare(REDISTRIBUTE
            .key("protocol", numberOrText(RouteProtocols::any).optional())
            .unset(Optional.empty(), "any but the daemon's", "\"dhcp\"")
            .help("The route's protocol, as a number or a name such as static or dhcp."));

    static final Setting<Integer> REDISTRIBUTE_TABLE = declare(REDISTRIBUTE
            .key("table", numberOrText(KernelValues::table))
            .byDefault(KernelValues.MAIN_TABLE)
            .help("The route's table."));

    static final Setting<Integer> REDISTRIBUTE_COST = declare(REDISTRIBUTE
            .key("cost", whole("a cost", 0, Cost.LINK_LIMIT.value()))
            .byDefault(0)
            .see("announcing.md#costs")
            .help("Added to the distance to this node."));

    static final Setting<List<Address>> REDISTRIBUTE_CHECK = declare(REDISTRIBUTE
            .key("check", new CheckAddresses.Syntax())
            .unset(List.of(), "none", "[\"192.0.2.1\"]")
            .help("Announce a route only while one of these addresses answers a ping through it."));

    /** Each becomes an {@link InterfaceRule}. */
    static final ConfigSection INTERFACE =
            new ConfigSection("interface", true, "The interfaces to route on. The first section that matches applies.");

    static final Setting<NamePattern> INTERFACE_NAME = declare(INTERFACE
            .key("name", text(KernelValues::interfacePattern))
            .required("\"wlan*\"")
            .help("A name, or a pattern with * and ?."));

    static final Setting<Optional<LinkType>> INTERFACE_TYPE = declare(INTERFACE
            .key(
                    "type",
                    text(text -> Values.choice(text, "type", LinkType.values())).optional())
            .unset(Optional.empty(), "detected", "\"wireless\"")
            .help("One of " + namesOf(LinkType.values()) + ". It sets the cost while the speed is unknown."));

    static final Setting<List<Address>> INTERFACE_SOURCE_ADDRESS = declare(INTERFACE
            .key("source_address", new SourceAddressSyntax())
            .unset(List.of(), "the node's", "\"10.0.0.7\"")
            .see("kernel.md#source-addresses")
            .help("The source of this node's own packets on these interfaces."));

    static final Setting<List<Address>> PEERS = declare(INTERFACE
            .key("peers", list(NeighborRules::peer))
            .unset(List.of(), "none", "[\"10.0.0.1\", \"fe80::1\"]")
            .see("tunnels.md#hubs")
            .help("The neighbors to call by unicast, on a link that does not carry broadcasts to them."));

    static final Setting<Double> COST_FACTOR = declare(INTERFACE
            .key("cost_factor", number(Values::costFactor))
            .byDefault(LinkTuning.DEFAULT.costFactor())
            .help("Multiplies the links' costs in both directions. From 1 to " + LinkTuning.MOST_COST_FACTOR + "."));

    static final Setting<Optional<Long>> SPEED = declare(INTERFACE
            .key(
                    "speed",
                    numberOrText(text -> Speeds.read(text, LinkSpeed.MAX_BITS_PER_SECOND))
                            .optional())
            .unset(Optional.empty(), "detected", "\"20 Mbit/s\"")
            .see("../protocols/cost.md#speed")
            .help("The outgoing speed, such as 9.6 kbit/s. A bare number is Mbit/s."));

    static final Setting<Boolean> MEASURE_SPEED = declare(INTERFACE
            .key("measure_speed", bool())
            .byDefault(LinkTuning.DEFAULT.measuresSpeed())
            .help("Lets both ends send packet trains. Turn it off on metered links."));

    static final Setting<Optional<Integer>> COST = declare(INTERFACE
            .key("cost", whole("a cost", 1, Cost.LINK_LIMIT.value()).optional())
            .unset(Optional.empty(), "measured", "16")
            .help("A fixed outgoing cost. A perfect 16 Mbit/s link costs 16."));

    static final Setting<Long> HELLO_INTERVAL = declare(INTERFACE
            .key("hello_interval", millis(LinkTuning.LEAST_HELLO_MILLIS, LinkTuning.MOST_HELLO_MILLIS))
            .byDefault(LinkTuning.DEFAULT.slowestHelloMillis())
            .help("The time between hellos while nothing changes."));

    static final Setting<Long> PROBE_INTERVAL = declare(INTERFACE
            .key("probe_interval", millis(LinkTuning.LEAST_PROBE_GAP_MILLIS, LinkTuning.MOST_PROBE_GAP_MILLIS))
            .byDefault(LinkTuning.DEFAULT.probeGapMillis())
            .help("The time between probes of a suspect link."));

    /** Together they become the {@link NeighborRules}. */
    static final ConfigSection NEIGHBOR =
            new ConfigSection("neighbor", true, "Blocks one neighbor, or makes it dearer.");

    static final Setting<RouterId> NEIGHBOR_ID = declare(NEIGHBOR.key("id", text(AddressValues::routerId))
            .required("\"10.0.0.9\"")
            .see("tunnels.md#blocking-a-neighbor-or-making-it-dearer")
            .help("The neighbor's router id."));

    static final Setting<Boolean> NEIGHBOR_BLOCK =
            declare(NEIGHBOR.key("block", bool()).byDefault(false).help("Keep no link with it, on any interface."));

    static final Setting<Double> NEIGHBOR_COST_FACTOR = declare(NEIGHBOR.key("cost_factor", number(Values::costFactor))
            .byDefault(LinkTuning.DEFAULT.costFactor())
            .help("Multiplies its links' costs in both directions. From 1 to " + LinkTuning.MOST_COST_FACTOR + "."));

    private DaemonSettings() {}

    /** In the order of declaration. */
    public static List<Setting<?>> all() {
        return Collections.unmodifiableList(DECLARED);
    }

    static List<Setting<?>> in(ConfigSection section) {
        return DECLARED.stream()
                .filter(each -> each.section().name().equals(section.name()))
                .toList();
    }

    /** In the order of their first settings, so the top of the file comes first. */
    static List<ConfigSection> sections() {
        Map<String, ConfigSection> byName = new LinkedHashMap<>();
        DECLARED.forEach(each -> byName.putIfAbsent(each.section().name(), each.section()));
        return List.copyOf(byName.values());
    }

    private static String namesOf(Enum<?>[] constants) {
        return Names.join(", ", Arrays.stream(constants).map(Names::of).toList());
    }

    private static <T> Setting<T> declare(Setting<T> setting) {
        DECLARED.add(setting);
        return setting;
    }

    private static Map<Constant, Setting<? extends Number>> declareConstants() {
        Map<Constant, Setting<? extends Number>> settings = new EnumMap<>(Constant.class);
        for (Constant each : Constant.values()) {
            boolean shared = each.section().equals("discovery");
            ConfigSection section = new ConfigSection(
                    each.section(),
                    false,
                    shared
                            ? "In on-demand modes: how long an unused route stays, and how long and how many packets"
                                    + " wait for a route."
                            : "The constants of mode " + each.section() + ". Its page in the manual explains them.");
            Setting.Builder<? extends Number> declared = switch (each.unit()) {
                case MILLIS ->
                    section.key(each.key(), millis(each.least(), each.most())).byDefault(each.defaultValue());
                case COUNT ->
                    section.key(
                                    each.key(),
                                    whole(
                                            "a value for " + each.key(),
                                            Math.toIntExact(each.least()),
                                            Math.toIntExact(each.most())))
                            .byDefault(Math.toIntExact(each.defaultValue()));
            };
            String page = shared ? "on-demand.md" : "../protocols/" + each.section() + ".md";
            settings.put(each, declare(declared.see(page).help("")));
        }
        return Collections.unmodifiableMap(settings);
    }
}
