package org.starmesh.daemon;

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
record Config(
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
        Kernel kernel,
        Optional<Path> keyFile,
        Keyring keyring) {
    /** For UDP and for HTTP. */
    static final int DEFAULT_PORT = 61269;

    static final Path DEFAULT_STATE_DIRECTORY = Path.of("/var/lib/starmesh");
    static final Path DEFAULT_SOCKET = Path.of("/run/starmesh/starmesh.sock");
    static final InetSocketAddress DEFAULT_METRICS =
            new InetSocketAddress(IpAddresses.of(new byte[] {127, 0, 0, 1}), DEFAULT_PORT);

    /** Where our routes go, and how they are marked. The metric is never 0, which IPv6 would change. */
    record Kernel(int table, int metric, int protocol) {
        static final int MAIN_TABLE = 254;
        static final Kernel DEFAULT = new Kernel(MAIN_TABLE, 14300, 143);

        /** That of the routes to the TUN device, which a discovered route to the same prefix has to beat. */
        int catchMetric() {
            return metric + 1;
        }
    }

    /** The port tells the daemons of one host apart. */
    String tunName() {
        return "starmesh" + (port == DEFAULT_PORT ? 0 : port);
    }

    boolean routesOn(String interfaceName) {
        for (NamePattern pattern : interfaces) {
            if (pattern.matches(interfaceName)) {
                return true;
            }
        }
        return false;
    }

    /** The interfaces that are named outright, and so are missed when absent. */
    List<String> namedInterfaces() {
        return interfaces.stream()
                .filter(NamePattern::isLiteral)
                .map(NamePattern::text)
                .toList();
    }

    /** The first rule that matches, or one that leaves everything to be detected. */
    InterfaceRule ruleFor(String interfaceName) {
        for (InterfaceRule rule : interfaceRules) {
            if (rule.name().matches(interfaceName)) {
                return rule;
            }
        }
        return InterfaceRule.DEFAULT;
    }

    Builder toBuilder() {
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
    static final class Builder {
        List<NamePattern> interfaces = List.of();
        List<InterfaceRule> interfaceRules = List.of();
        Mode mode = Mode.STAR;
        double drift = Settings.DEFAULT_DRIFT;
        Optional<RouterId> routerId = Optional.empty();
        int port = DEFAULT_PORT;
        Path stateDirectory = DEFAULT_STATE_DIRECTORY;
        Path socket = DEFAULT_SOCKET;
        Optional<InetSocketAddress> metrics = Optional.of(DEFAULT_METRICS);
        List<Prefix> announce = List.of();
        List<Prefix> meshPrefixes = List.of();
        Map<Constant, Long> constants = Map.of();
        List<RedistributionRule> redistribute = List.of();
        PrefixFilter filter = PrefixFilter.NONE;
        Kernel kernel = Kernel.DEFAULT;
        Optional<Path> keyFile = Optional.empty();
        Keyring keyring = Keyring.NONE;

        Config build() {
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
