package org.starmesh.daemon.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.daemon.base.SocketPaths;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Durations;
import org.starmesh.text.input.TomlSection;
import org.starmesh.text.input.Values;

/** How one kind of value is read, from the configuration file and from a flag. */
interface ValueSyntax<T> {
    /** Empty if the key is absent or its value is wrong. The section records the mistake. */
    Optional<T> fromFile(TomlSection section, String key);

    /** Takes one text for each use of the flag, and at least one. */
    T fromFlag(List<String> texts) throws Failure;

    default Setting.Arity arity() {
        return Setting.Arity.ONE;
    }

    /** The limits, for the help, such as "10ms to 5s". */
    default Optional<String> range() {
        return Optional.empty();
    }

    /** Writes a value as an operator would type it. */
    default String write(T value) {
        return value.toString();
    }

    /** Reads the same values, for a setting that may be left without one. */
    default ValueSyntax<Optional<T>> optional() {
        return new OptionalSyntax<>(this);
    }

    /** True or false in the file, and a flag without a value. */
    static ValueSyntax<Boolean> bool() {
        return new Scalar<>(TomlSection.Type.BOOLEAN, Boolean::parseBoolean, Optional.empty());
    }

    /** In the file, a relative path starts at the file's folder. */
    static ValueSyntax<Path> path() {
        return new PathSyntax(false);
    }

    /** A path that is short enough for a Unix socket. */
    static ValueSyntax<Path> socketPath() {
        return new PathSyntax(true);
    }

    static <T> ValueSyntax<T> text(Values.Reader<T> reader) {
        return new Scalar<>(TomlSection.Type.TEXT, reader, Optional.empty());
    }

    static <T> ValueSyntax<T> number(Values.Reader<T> reader) {
        return new Scalar<>(TomlSection.Type.NUMBER, reader, Optional.empty());
    }

    static <T> ValueSyntax<T> numberOrText(Values.Reader<T> reader) {
        return new Scalar<>(TomlSection.Type.NUMBER_OR_TEXT, reader, Optional.empty());
    }

    static <T> ValueSyntax<T> textOrNumbers(Values.Reader<T> reader) {
        return new Scalar<>(TomlSection.Type.TEXT_OR_NUMBERS, reader, Optional.empty());
    }

    /** {@code what} completes the message "'x' is not ...", as "a cost" does. */
    static ValueSyntax<Integer> whole(String what, int min, int max) {
        return new Scalar<>(
                TomlSection.Type.NUMBER, text -> Values.whole(text, what, min, max), Optional.of(min + " to " + max));
    }

    /** A duration with a unit, as a number of milliseconds. */
    static ValueSyntax<Long> millis(long min, long max) {
        return new DurationSyntax(min, max);
    }

    /** A list in the file, and a repeated flag. An entry that occurs twice counts once. */
    static <T> ValueSyntax<List<T>> list(Values.Reader<T> reader) {
        return new ListSyntax<>(reader);
    }

    /** One number, text or boolean. */
    record Scalar<T>(TomlSection.Type type, Values.Reader<T> reader, Optional<String> range) implements ValueSyntax<T> {
        @Override
        public Optional<T> fromFile(TomlSection section, String key) {
            return section.value(key, type, reader);
        }

        @Override
        public T fromFlag(List<String> texts) throws Failure {
            return reader.read(texts.get(0));
        }

        @Override
        public Setting.Arity arity() {
            return type == TomlSection.Type.BOOLEAN ? Setting.Arity.NONE : Setting.Arity.ONE;
        }
    }

    /** See {@link #millis}. */
    record DurationSyntax(long minMillis, long maxMillis) implements ValueSyntax<Long> {
        @Override
        public Optional<Long> fromFile(TomlSection section, String key) {
            // A bare number is let through, so that the message can ask for a unit.
            return section.value(key, TomlSection.Type.NUMBER_OR_TEXT, text -> fromFlag(List.of(text)));
        }

        @Override
        public Long fromFlag(List<String> texts) throws Failure {
            return Durations.millis(texts.get(0), minMillis, maxMillis);
        }

        @Override
        public Optional<String> range() {
            return Optional.of(write(minMillis) + " to " + write(maxMillis));
        }

        @Override
        public String write(Long millis) {
            return Durations.text(millis);
        }
    }

    /** See {@link #path}. */
    record PathSyntax(boolean isSocket) implements ValueSyntax<Path> {
        @Override
        public Optional<Path> fromFile(TomlSection section, String key) {
            return section.value(key, TomlSection.Type.TEXT, text -> {
                Path path = section.place().file().resolveSibling(Values.path(text));
                if (isSocket) {
                    // Binding the socket checks the length too, but cannot name the line of the file.
                    SocketPaths.requireShortEnough(path);
                }
                return path;
            });
        }

        @Override
        public Path fromFlag(List<String> texts) throws Failure {
            return Values.path(texts.get(0));
        }
    }

    /** See {@link #list}. */
    record ListSyntax<T>(Values.Reader<T> reader) implements ValueSyntax<List<T>> {
        @Override
        public Optional<List<T>> fromFile(TomlSection section, String key) {
            return section.has(key)
                    ? Optional.of(section.texts(key, reader).stream().distinct().toList())
                    : Optional.empty();
        }

        @Override
        public List<T> fromFlag(List<String> texts) throws Failure {
            List<T> entries = new ArrayList<>();
            for (String text : texts) {
                entries.add(reader.read(text));
            }
            return entries.stream().distinct().toList();
        }

        @Override
        public Setting.Arity arity() {
            return Setting.Arity.REPEATED;
        }
    }

    /** See {@link #optional}. */
    record OptionalSyntax<T>(ValueSyntax<T> inner) implements ValueSyntax<Optional<T>> {
        @Override
        @SuppressWarnings("OptionalMapToOptional") // The outer Optional says whether the file has a value at all.
        public Optional<Optional<T>> fromFile(TomlSection section, String key) {
            return inner.fromFile(section, key).map(Optional::of);
        }

        @Override
        public Optional<T> fromFlag(List<String> texts) throws Failure {
            return Optional.of(inner.fromFlag(texts));
        }

        @Override
        public Setting.Arity arity() {
            return inner.arity();
        }

        @Override
        public Optional<String> range() {
            return inner.range();
        }
    }
}
