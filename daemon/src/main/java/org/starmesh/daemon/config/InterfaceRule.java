package org.starmesh.daemon.config;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;

/**
 * One {@code [[interface]]} section: the settings of the interfaces whose names match.
 *
 * @param type empty if it is to be detected
 * @param sourceAddresses at most one of each family
 * @param peers the neighbors to call by unicast
 */
public record InterfaceRule(
        NamePattern name,
        Optional<LinkType> type,
        LinkTuning tuning,
        List<Address> sourceAddresses,
        List<Address> peers) {
    static final InterfaceRule DEFAULT = of(NamePattern.ANY, SettingValues.NONE);

    public InterfaceRule(NamePattern name, Optional<LinkType> type, LinkTuning tuning) {
        this(name, type, tuning, List.of(), List.of());
    }

    static InterfaceRule of(NamePattern name, SettingValues values) {
        LinkTuning tuning = new LinkTuning(
                values.get(DaemonSettings.COST).map(Cost::new),
                values.get(DaemonSettings.HELLO_INTERVAL),
                values.get(DaemonSettings.PROBE_INTERVAL),
                values.get(DaemonSettings.SPEED).map(OptionalLong::of).orElse(OptionalLong.empty()),
                values.get(DaemonSettings.COST_FACTOR),
                values.get(DaemonSettings.MEASURE_SPEED));
        return new InterfaceRule(
                name,
                values.get(DaemonSettings.INTERFACE_TYPE),
                tuning,
                values.get(DaemonSettings.INTERFACE_SOURCE_ADDRESS),
                values.get(DaemonSettings.PEERS));
    }
}
