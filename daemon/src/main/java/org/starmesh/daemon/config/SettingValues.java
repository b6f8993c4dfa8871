package org.starmesh.daemon.config;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The values that some settings were given. Immutable. */
final class SettingValues {
    static final SettingValues NONE = new SettingValues(Map.of());

    private final Map<Setting<?>, Object> given;

    private SettingValues(Map<Setting<?>, Object> given) {
        this.given = given;
    }

    /** The given value, or else the default. */
    <T> T get(Setting<T> setting) {
        Optional<T> value = find(setting);
        return value.isPresent() ? value.get() : setting.defaultValue();
    }

    /** The given value, if there is one. */
    @SuppressWarnings("unchecked") // with() stores only a T under a Setting<T>.
    <T> Optional<T> find(Setting<T> setting) {
        return Optional.ofNullable((T) given.get(setting));
    }

    <T> SettingValues with(Setting<T> setting, T value) {
        return overriddenBy(new SettingValues(Map.of(setting, value)));
    }

    SettingValues overriddenBy(SettingValues other) {
        Map<Setting<?>, Object> merged = new HashMap<>(given);
        merged.putAll(other.given);
        return new SettingValues(merged);
    }
}
