package org.starmesh.daemon.config;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Keyring;
import org.starmesh.daemon.status.Finding;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Mistakes;

/** Makes the configuration from the file, the flags and the key file: for run, reload and check-config alike. */
public final class ConfigSource {
    public static final Path DEFAULT_FILE = Path.of("/etc/starmesh/starmesh.toml");

    /** Warnings are about what works but is unlikely to be meant. */
    public record Loaded(Config config, List<String> warnings) {}

    /** Names a file that is read together with the default one. OpenWrt's package translates UCI into it. */
    private static final String GENERATED_VARIABLE = "STARMESH_GENERATED_CONFIG";

    private final Path file;
    private final Optional<Path> generated;
    private final Overrides overrides;

    /**
     * Whether a missing file is a mistake. The default file becomes required once it has been loaded. Otherwise a
     * reload after its removal would silently drop the keys.
     */
    private volatile boolean required;

    public ConfigSource(Path file, boolean required, Overrides overrides) {
        this(
                file,
                required,
                Optional.ofNullable(file.equals(DEFAULT_FILE) ? System.getenv(GENERATED_VARIABLE) : null)
                        .map(Path::of),
                overrides);
    }

    /** A generated file may hold the whole configuration, so the other is then optional. */
    ConfigSource(Path file, boolean required, Optional<Path> generated, Overrides overrides) {
        this.file = file;
        this.generated = generated;
        this.required = required && generated.isEmpty();
        this.overrides = overrides;
    }

    /** The file alone, with no flags. It must exist. */
    public static ConfigSource of(Path file) {
        return new ConfigSource(file, true, Overrides.NONE);
    }

    /** Empty while the daemon runs on flags alone. */
    public Optional<Path> file() {
        return required ? Optional.of(file) : Optional.empty();
    }

    /** Throws with every mistake that the files have. */
    public Loaded load() throws Failure {
        Config.Builder builder = new Config.Builder();
        Mistakes mistakes = new Mistakes();
        Optional<Mistakes.Place> keyFilePlace = Optional.empty();
        boolean hasFile = shouldReadFile();
        ConfigFile reader = new ConfigFile(builder, mistakes);
        if (hasFile || generated.isPresent()) {
            reader.read(hasFile ? Optional.of(file) : Optional.empty(), generated);
            if (!overrides.sets(DaemonSettings.KEY_FILE)) {
                keyFilePlace = reader.placeOf(DaemonSettings.KEY_FILE);
            }
        }
        overrides.applyTo(builder);
        reader.checkOffers();
        Optional<Path> keyFile = builder.get(DaemonSettings.KEY_FILE);
        List<byte[]> keys = keyFile.isEmpty() ? List.of() : readKeys(keyFile.get(), keyFilePlace, mistakes);
        mistakes.requireNone(ConfigFile.SUBJECT);
        if (overrides.needsInterface() && builder.interfaces.isEmpty()) {
            throw new Failure(
                    "no interface was named",
                    "give at least one, as in 'starmesh run mesh0', or add an [[interface]] section to " + file);
        }
        required = hasFile;
        builder.keyring =
                keys.isEmpty() ? Keyring.NONE : new Keyring(keys, builder.get(DaemonSettings.ACCEPT_UNSIGNED));
        Config config = builder.build();
        OfferLimits.require(config);
        List<String> warnings = new ArrayList<>(mistakes.warnings());
        config.keyFile().flatMap(FileAccess::exposure).ifPresent(exposure -> warnings.add(exposure.toString()));
        exposedMetrics(config).ifPresent(exposure -> warnings.add(exposure.toString()));
        loopRisks(config).forEach(risk -> warnings.add(risk.toString()));
        return new Loaded(config, List.copyOf(warnings));
    }

    /** One warning for each rule that names a routing daemon's protocol. */
    public static List<Finding> loopRisks(Config config) {
        return config.redistribute().stream()
                .filter(rule -> RouteProtocols.isRoutingDaemon(rule.protocol().orElse(0)))
                .map(rule -> RouteProtocols.loopRisk(
                        rule.prefix().toString(), rule.protocol().getAsInt()))
                .toList();
    }

    public static Optional<Finding> exposedMetrics(Config config) {
        return config.metrics()
                .filter(address -> !address.getAddress().isLoopbackAddress())
                .map(address -> new Finding(
                        Finding.Check.METRICS,
                        "metrics are served on " + address.getHostString()
                                + ", not on loopback, and whoever reaches this node can read them and the map",
                        "use 127.0.0.1, or a firewall"));
    }

    /**
     * The settings that are valid, with defaults for the others and no keys. A client must find the daemon's socket
     * even when the file has mistakes. Throws only if a required file cannot be read.
     */
    public Config bestGuess() throws Failure {
        Config.Builder builder = new Config.Builder();
        try {
            new ConfigFile(builder, new Mistakes())
                    .read(shouldReadFile() ? Optional.of(file) : Optional.empty(), generated);
        } catch (Failure failure) {
            boolean unreadable = failure.details().isEmpty();
            if (required && unreadable) {
                throw failure;
            }
        }
        overrides.applyTo(builder);
        return builder.build();
    }

    /**
     * False only if the file is optional and known to be absent. In a folder without search permission it may exist.
     */
    private boolean shouldReadFile() {
        return required || !Files.notExists(file, LinkOption.NOFOLLOW_LINKS);
    }

    /** {@code namedAt} is where the configuration file names the key file, and is empty if a flag does. */
    private static List<byte[]> readKeys(Path keyFile, Optional<Mistakes.Place> namedAt, Mistakes mistakes)
            throws Failure {
        try {
            return KeyFile.read(keyFile, mistakes);
        } catch (Failure unreadable) {
            mistakes.add(namedAt.orElseThrow(() -> unreadable), unreadable);
            return List.of();
        }
    }
}
