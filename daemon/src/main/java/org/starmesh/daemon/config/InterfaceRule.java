package org.starmesh.daemon.config;

import java.util.Optional;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;

/**
 * The settings of the interfaces whose names match.
 *
 * @param type empty if it is to be detected
 */
public record InterfaceRule(NamePattern name, Optional<LinkType> type, LinkTuning tuning) {
    static final InterfaceRule DEFAULT = new InterfaceRule(NamePattern.ANY, Optional.empty(), LinkTuning.DEFAULT);
}
