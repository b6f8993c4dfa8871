package org.starmesh.daemon.config;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The declaration of one setting: its key, flag, syntax, default and help, and whether a reload can change it. Only
 * {@link DaemonSettings} makes these.
 *
 * @param <T> the type of its value
 */
public final class Setting<T> {
    /** How many values a flag takes. */
    public enum Arity {
        NONE,
        ONE,
        /** One value each time, and the flag may be repeated. */
        REPEATED
    }

    /**
     * An option of {@code starmesh run}.
     *
     * @param label stands for the value in the help, such as {@code DIR}
     */
    public record Flag(String name, String label, Arity arity) {}

    private final ConfigSection section;
    private final String key;
    private final ValueSyntax<T> syntax;
    private final @Nullable T defaultValue;
    private final String defaultText;
    private final @Nullable String example;
    private final @Nullable Flag flag;
    private final boolean needsRestart;
    private final @Nullable String page;
    private final String help;

    private Setting(Builder<T> declared, String help) {
        section = declared.section;
        key = declared.key;
        syntax = declared.syntax;
        defaultValue = declared.defaultValue;
        defaultText = Objects.requireNonNull(declared.defaultText, "a setting has a default, or is required");
        example = declared.example;
        flag = declared.flag;
        needsRestart = declared.needsRestart;
        page = declared.page;
        this.help = help;
    }

    /** The key with its section, such as {@code kernel.table}. */
    public String name() {
        return section.isTop() ? key : section.name() + "." + key;
    }

    public Optional<Flag> flag() {
        return Optional.ofNullable(flag);
    }

    /** The declared help, followed by the range of the value if the syntax states one. */
    public String help() {
        return syntax.range()
                .map(range -> (help + " From " + range + ".").strip())
                .orElse(help);
    }

    /** Throws for a required setting, which has no default. */
    public T defaultValue() {
        return Objects.requireNonNull(defaultValue, key);
    }

    /** The default as an operator would type it or, if there is an {@link #example}, described in words. */
    public String defaultText() {
        return defaultText;
    }

    /** A value in TOML. Present only if the default cannot be written as one. */
    Optional<String> example() {
        return Optional.ofNullable(example);
    }

    ConfigSection section() {
        return section;
    }

    String key() {
        return key;
    }

    ValueSyntax<T> syntax() {
        return syntax;
    }

    public boolean isRequired() {
        return defaultValue == null;
    }

    boolean needsRestart() {
        return needsRestart;
    }

    Optional<String> page() {
        return Optional.ofNullable(page);
    }

    @Override
    public String toString() {
        return name();
    }

    /** A declaration in progress. It needs one of {@code byDefault}, {@code unset} and {@code required}. */
    static final class Builder<T> {
        private final ConfigSection section;
        private final String key;
        private final ValueSyntax<T> syntax;
        private @Nullable T defaultValue;
        private @Nullable String defaultText;
        private @Nullable String example;
        private @Nullable Flag flag;
        private boolean needsRestart;
        private @Nullable String page;

        Builder(ConfigSection section, String key, ValueSyntax<T> syntax) {
            this.section = section;
            this.key = key;
            this.syntax = syntax;
        }

        Builder<T> byDefault(T value) {
            return byDefault(value, syntax.write(value));
        }

        /** For a default that the syntax cannot write as an operator would type it. */
        Builder<T> byDefault(T value, String asTyped) {
            defaultValue = value;
            defaultText = asTyped;
            return this;
        }

        /** For a default that cannot be typed, such as "detected". The example is a value in TOML. */
        Builder<T> unset(T value, String inWords, String tomlExample) {
            example = tomlExample;
            return byDefault(value, inWords);
        }

        /** For a key that each occurrence of a repeated section must have. */
        Builder<T> required(String tomlExample) {
            example = tomlExample;
            defaultText = "required";
            return this;
        }

        /** On a key of a repeated section, each use of the flag stands for one such section. */
        Builder<T> flag(String name, String label) {
            flag = new Flag(name, label, section.repeated() ? Arity.REPEATED : syntax.arity());
            return this;
        }

        /** A reload will keep the running value, and tell the operator so. */
        Builder<T> needsRestart() {
            needsRestart = true;
            return this;
        }

        /** Names the page of the manual that says more, relative to docs/running. */
        Builder<T> see(String link) {
            page = link;
            return this;
        }

        /** Ends the declaration. The text is plain, since --help, the manual and the shipped file all show it. */
        Setting<T> help(String text) {
            return new Setting<>(this, text);
        }
    }
}
