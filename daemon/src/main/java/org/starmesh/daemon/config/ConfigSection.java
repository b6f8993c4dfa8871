package org.starmesh.daemon.config;

/**
 * A table of the configuration file.
 *
 * @param name empty for the keys above the first heading
 * @param repeated whether it may occur many times, each as a rule of its own
 * @param help the comment above it in the shipped file
 */
record ConfigSection(String name, boolean repeated, String help) {
    static final ConfigSection TOP = new ConfigSection("", false, "");

    /** Begins the declaration of a setting in this section. */
    <T> Setting.Builder<T> key(String key, ValueSyntax<T> syntax) {
        return new Setting.Builder<>(this, key, syntax);
    }

    boolean isTop() {
        return name.isEmpty();
    }

    String heading() {
        return repeated ? "[[" + name + "]]" : "[" + name + "]";
    }
}
