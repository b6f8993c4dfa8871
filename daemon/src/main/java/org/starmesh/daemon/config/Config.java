package org.starmesh.daemon.config;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Constant;
import org.starmesh.core.Keyring;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.kernel.IpAddresses;

/**
 * What the daemon was asked to do, by the file and the flags together. Immutable, and already checked.
 *
 * @param interfaces which interfaces to route on, in the order given, each once
 * @param interfaceRules how to tune them
 * @param constants those that were set
 * @param keyFile where the keyring was read from
 */
public record Config(
        List<NamePattern> interfaces,
        List<InterfaceRule> interfaceRules,
        Mode mode,
        double drift,
        Optional<RouterId> routerId,
        int port,
        Path stateDirectory,
        Path socket,
        Optional<InetSocketAddress> metrics,
        List<Prefix> announce,
        List<Prefix> meshPrefixes,
        Map<Constant, Long> constants,
        List<RedistributionRule> redistribute,
        PrefixFilter filter,
        KernelSettings kernel,
        Optional<Path> keyFile,
        Keyring keyring) {
    /** For UDP and for HTTP. */
    public static final int DEFAULT_PORT = 61269;

    public static final Path DEFAULT_STATE_DIRECTORY = Path.of("/var/lib/starmesh");
    public static final Path DEFAULT_SOCKET = Path.of("/run/starmesh/starmesh.sock");
    public static final InetSocketAddress DEFAULT_METRICS =
            new InetSocketAddress(IpAddresses.of(new byte[] {127, 0, 0, 1}), DEFAULT_PORT);

    /** Where our routes go, and how they are marked. The metric is never 0, which IPv6 would change. */
    public record KernelSettings(int table, int metric, int protocol) {
        public static final int MAIN_TABLE = 254;
        public static final KernelSettings DEFAULT = new KernelSettings(MAIN_TABLE, 14300, 143);

        /** That of the routes to the TUN device, which a discovered route to the same prefix has to beat. */
        public int catchMetric() {
            return metric + 1;
        }
    }

    /** The port tells the daemons of one host apart. */
    public String tunName() {
        return "starmesh" + (port == DEFAULT_PORT ? 0 : port);
    }

    public boolean routesOn(String interfaceName) {
        for (NamePattern pattern : interfaces) {
            if (pattern.matches(interfaceName)) {
                return true;
            }
        }
        return false;
    }

    /** The interfaces that are named outright, and so are missed when absent. */
    public List<String> namedInterfaces() {
        return interfaces.stream()
                .filter(NamePattern::isLiteral)
                .map(NamePattern::text)
                .toList();
    }

    /** The first rule that matches, or one that leaves everything to be detected. */
    public InterfaceRule ruleFor(String interfaceName) {
        for (InterfaceRule rule : interfaceRules) {
            if (rule.name().matches(interfaceName)) {
                return rule;
            }
        }
        return InterfaceRule.DEFAULT;
    }

    public Builder toBuilder() {
        Builder copy = new Builder();
        copy.interfaces = interfaces;
        copy.interfaceRules = interfaceRules;
        copy.mode = mode;
        copy.drift = drift;
        copy.routerId = routerId;
        copy.port = port;
        copy.stateDirectory = stateDirectory;
        copy.socket = socket;
        copy.metrics = metrics;
        copy.announce = announce;
        copy.meshPrefixes = meshPrefixes;
        copy.constants = constants;
        copy.redistribute = redistribute;
        copy.filter = filter;
        copy.kernel = kernel;
        copy.keyFile = keyFile;
        copy.keyring = keyring;
        return copy;
    }

    /** Starts from the defaults. The file assigns to it, and then the flags do. */
    public static final class Builder {
        public List<NamePattern> interfaces = List.of();
        public List<InterfaceRule> interfaceRules = List.of();
        public Mode mode = Mode.STAR;
        public double drift = Settings.DEFAULT_DRIFT;
        public Optional<RouterId> routerId = Optional.empty();
        public int port = DEFAULT_PORT;
        public Path stateDirectory = DEFAULT_STATE_DIRECTORY;
        public Path socket = DEFAULT_SOCKET;
        public Optional<InetSocketAddress> metrics = Optional.of(DEFAULT_METRICS);
        public List<Prefix> announce = List.of();
        public List<Prefix> meshPrefixes = List.of();
        Map<Constant, Long> constants = Map.of();
        public List<RedistributionRule> redistribute = List.of();
        public PrefixFilter filter = PrefixFilter.NONE;
        public KernelSettings kernel = KernelSettings.DEFAULT;
        public Optional<Path> keyFile = Optional.empty();
        public Keyring keyring = Keyring.NONE;

        public Config build() {
            return new Config(
                    interfaces.stream().distinct().toList(),
                    List.copyOf(interfaceRules),
                    mode,
                    drift,
                    routerId,
                    port,
                    stateDirectory,
                    socket,
                    metrics,
                    announce.stream().distinct().toList(),
                    meshPrefixes.stream().distinct().toList(),
                    Map.copyOf(constants),
                    List.copyOf(redistribute),
                    filter,
                    kernel,
                    keyFile,
                    keyring);
        }
    }
}
