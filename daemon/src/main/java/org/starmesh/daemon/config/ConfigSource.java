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

    /** A configuration whose keys are not read yet. */
    public static final class Draft {
        public Config.Builder config = new Config.Builder();
        public boolean acceptUnsigned;
        public boolean needsInterface;
        public Optional<Mistakes.Place> keyFileNamedAt = Optional.empty();
    }

    /** What the command line changes. */
    public interface Overrides {
        void apply(Draft draft) throws Failure;
    }

    /** Warnings are about what works but is unlikely to be meant. */
    public record Loaded(Config config, List<String> warnings) {}

    private final Path file;
    private final Overrides overrides;

    /** Once the default file has been seen, its absence is a fault: a reload must not silently drop the keys. */
    private volatile boolean required;

    public ConfigSource(Path file, boolean required, Overrides overrides) {
        this.file = file;
        this.required = required;
        this.overrides = overrides;
    }

    /** Absent while the daemon runs on flags alone. */
    public Optional<Path> file() {
        return required ? Optional.of(file) : Optional.empty();
    }

    public Loaded load() throws Failure {
        Draft draft = new Draft();
        Mistakes mistakes = new Mistakes();
        boolean present = isPresent();
        if (present) {
            ConfigFile.read(file, draft, mistakes);
        }
        overrides.apply(draft);
        List<byte[]> keys = readKeys(draft, mistakes);
        mistakes.requireNone(ConfigFile.SUBJECT);
        if (draft.needsInterface && draft.config.interfaces.isEmpty()) {
            throw new Failure(
                    "no interface was named",
                    "give at least one, as in 'starmesh run mesh0', or add an [[interface]] section to " + file);
        }
        required = present;
        draft.config.keyring = keys.isEmpty() ? Keyring.NONE : new Keyring(keys, draft.acceptUnsigned);
        Config config = draft.config.build();
        List<String> warnings = new ArrayList<>(mistakes.warnings());
        config.keyFile().flatMap(KeyFile::exposure).ifPresent(exposure -> warnings.add(exposure.toString()));
        exposedMetrics(config).ifPresent(exposure -> warnings.add(exposure.toString()));
        return new Loaded(config, List.copyOf(warnings));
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

    /** As much as can be made out, without keys: a client must find the daemon even when the file is broken. */
    public Config bestGuess() throws Failure {
        Draft draft = new Draft();
        try {
            if (isPresent()) {
                ConfigFile.read(file, draft, new Mistakes());
            }
        } catch (Failure unreadable) {
            if (required && unreadable.details().isEmpty()) {
                throw unreadable;
            }
        }
        overrides.apply(draft);
        return draft.config.build();
    }

    /** A file in a folder that cannot be searched may well be there, and is not passed over. */
    private boolean isPresent() {
        return required || !Files.notExists(file, LinkOption.NOFOLLOW_LINKS);
    }

    private static List<byte[]> readKeys(Draft draft, Mistakes mistakes) throws Failure {
        try {
            return draft.config.keyFile.isEmpty() ? List.of() : KeyFile.read(draft.config.keyFile.get(), mistakes);
        } catch (Failure unreadable) {
            mistakes.add(draft.keyFileNamedAt.orElseThrow(() -> unreadable), unreadable);
            return List.of();
        }
    }
}
