package org.starmesh.daemon;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What may be shown of the configuration in force.
 *
 * @param reloadError why the last reload was refused, if it was
 * @param restartNeeded the settings that the last reload could not change
 */
record ConfigStatus(
        Optional<Path> file,
        int keys,
        boolean acceptsUnsigned,
        long reloadsApplied,
        long reloadsRefused,
        Optional<String> reloadError,
        List<String> restartNeeded) {
    static final ConfigStatus DEFAULT = new ConfigStatus(Optional.empty(), 0, true, 0, 0, Optional.empty(), List.of());
}
