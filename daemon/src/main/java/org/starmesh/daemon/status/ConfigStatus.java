package org.starmesh.daemon.status;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The configuration in force and the outcome of reloads, as clients see them. It counts the keys, and never holds one.
 *
 * @param reloadError why the last reload was refused, if it was
 * @param restartNeeded the settings that the last reload could not change
 */
public record ConfigStatus(
        Optional<Path> file,
        int keys,
        boolean acceptsUnsigned,
        long reloadsApplied,
        long reloadsRefused,
        Optional<String> reloadError,
        List<String> restartNeeded) {
    public static final ConfigStatus DEFAULT =
            new ConfigStatus(Optional.empty(), 0, true, 0, 0, Optional.empty(), List.of());
}
