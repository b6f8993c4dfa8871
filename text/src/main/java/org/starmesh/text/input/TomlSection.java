package org.starmesh.text.input;

import static org.starmesh.text.Names.quoted;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlEntry;
import org.tomlj.TomlKeyValue;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseOptions;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/**
 * One table of a TOML file. Keys match in any letter case. A wrong value is added to the {@link Mistakes} with its
 * place, and reads as absent.
 */
public final class TomlSection {
    private static final int MAX_NESTING = 8;

    private static final int SAMPLE_CHARS = 16 << 10;

    private static final String ORIGIN_MARK = " # ";

    /** What TOML type a key takes. */
    public enum Type {
        TEXT("text in quotes"),
        NUMBER("a number without quotes"),
        NUMBER_OR_TEXT("a number, or text in quotes"),
        /** A list is read as the text of its numbers, with commas between them. */
        TEXT_OR_NUMBERS("text in quotes, or a list of numbers"),
        BOOLEAN("true or false, without quotes");

        private final String wanted;

        Type(String wanted) {
            this.wanted = wanted;
        }

        private boolean admits(Object value) {
            return switch (this) {
                case TEXT -> value instanceof String;
                case NUMBER -> value instanceof Number;
                case NUMBER_OR_TEXT -> value instanceof Number || value instanceof String;
                case TEXT_OR_NUMBERS ->
                    value instanceof String
                            || (value instanceof TomlArray array
                                    && array.toList().stream().allMatch(Number.class::isInstance));
                case BOOLEAN -> value instanceof Boolean;
            };
        }
    }

    private final TomlTable table;
    private final Mistakes.Place place;
    private final Mistakes mistakes;

    /** The origin of each line of a generated file. It is empty for a file that an operator wrote. */
    private final List<String> origins;

    private TomlSection(TomlTable table, Mistakes.Place place, Mistakes mistakes, List<String> origins) {
        this.origins = origins;
        this.table = table;
        this.place = place;
        this.mistakes = mistakes;
    }

    /**
     * Returns the top table. Each line with a syntax error is added to the mistakes, and the other lines are still
     * read.
     */
    public static TomlSection parse(Path file, String text, Mistakes mistakes) {
        // TOML allows true and false only in lower case, but operators also write True and FALSE.
        String folded = Pattern.compile("(?im)^([\\w. \\t]+=[ \\t]*)(true|false)\\b")
                .matcher(text)
                .replaceAll(found -> "$1" + found.group(2).toLowerCase(Locale.ROOT));
        // The parser recovers slowly from errors. If the beginning alone has too many, the rest is not parsed.
        TomlParseResult result = parse(folded.substring(0, Math.min(folded.length(), SAMPLE_CHARS)));
        if (folded.length() > SAMPLE_CHARS && result.errors().size() <= Mistakes.MAX_SHOWN) {
            result = parse(folded);
        }
        TomlSection top = new TomlSection(result, new Mistakes.Place(file, 1, 1), mistakes, List.of());
        List<String> lines = text.lines().toList();
        Set<Integer> reported = new TreeSet<>();
        for (TomlParseError error : result.errors()) {
            int line = error.position().line();
            if (reported.add(line)) {
                mistakes.add(
                        top.at(error.position()),
                        SyntaxHints.explain(
                                String.valueOf(error.getMessage()), line <= lines.size() ? lines.get(line - 1) : ""));
            }
        }
        return top;
    }

    /**
     * Parses what a program has translated from a format without types, so any value may be text. Each line ends in
     * {@code " # ORIGIN"}, which messages show in place of the line's number. The translator reports its own findings
     * in lines that begin with {@code "#error "} or {@code "#warning "}.
     */
    public static TomlSection parseGenerated(Path file, String text, Mistakes mistakes) {
        List<String> origins = new ArrayList<>();
        for (String line : text.lines().toList()) {
            int mark = line.lastIndexOf(ORIGIN_MARK);
            String origin = mark < 0 ? "" : line.substring(mark + ORIGIN_MARK.length());
            origins.add(origin);
            String[] kindAndText = line.substring(0, Math.max(mark, 0)).split(" ", 2);
            if (kindAndText.length == 2 && kindAndText[0].equals("#error")) {
                mistakes.add(new Mistakes.Place(file, origins.size(), 1, origin), kindAndText[1]);
            } else if (kindAndText.length == 2 && kindAndText[0].equals("#warning")) {
                mistakes.warn(origin + ": " + kindAndText[1]);
            }
        }
        TomlSection top = parse(file, text, mistakes);
        return new TomlSection(top.table, top.place, mistakes, origins);
    }

    private static TomlParseResult parse(String text) {
        return Toml.parse(text, TomlParseOptions.sourceless().withMaxNestingDepth(MAX_NESTING));
    }

    /** Throws at once for a file of a later version, because keys that are unknown here may be valid there. */
    public void requireVersionUpTo(int newest, String subject) throws Failure {
        int version = value("version", Type.NUMBER, text -> Values.whole(text, "a version", 1, Integer.MAX_VALUE))
                .orElse(newest);
        if (version > newest) {
            Mistakes only = new Mistakes();
            only.add(
                    placeOf("version"),
                    "this file has version " + version + ", and starmesh " + Names.version() + " reads only version "
                            + newest,
                    "upgrade starmesh, or write the file for version " + newest);
            only.requireNone(subject);
        }
    }

    /** Adds a mistake if the key is missing. The example is a value in TOML. */
    public void require(String key, String example) {
        if (!has(key)) {
            mistakes.add(place, "this section has no " + key, "add a line like " + key + " = " + example);
        }
    }

    public Mistakes.Place place() {
        return place;
    }

    /** The place of the key's value, or of this section if the key is absent. */
    public Mistakes.Place placeOf(String key) {
        TomlEntry entry = find(key);
        return entry == null ? place : placeOf(entry);
    }

    public boolean has(String key) {
        return find(key) != null;
    }

    /**
     * Adds a mistake for each key that is unknown, or that is set twice in different letter cases.
     *
     * @param homes for each key of the whole format, where it belongs, such as "under [kernel]"
     */
    public void allowOnly(List<String> known, Map<String, String> homes) {
        allowOnly(known, homes, Map.of());
    }

    /** The same, with remedies of the caller's own for some unknown keys. */
    public void allowOnly(List<String> known, Map<String, String> homes, Map<String, String> remedies) {
        Set<String> seen = new TreeSet<>();
        for (String key : table.keySet()) {
            String folded = key.toLowerCase(Locale.ROOT);
            Mistakes.Place where = at(table.inputPositionOf(List.of(key)));
            if (!known.contains(folded)) {
                String remedy = Spelling.suggest(key, known);
                Optional<String> elsewhere = Spelling.nearest(key, new TreeSet<>(homes.keySet()));
                if (elsewhere.isPresent() && !known.contains(elsewhere.get())) {
                    remedy = "'" + elsewhere.get() + "' belongs " + homes.get(elsewhere.get())
                            + known.stream()
                                    .filter(each -> each.startsWith(folded + "_"))
                                    .findFirst()
                                    .map(longer -> "; or did you mean '" + longer + "'?")
                                    .orElse("");
                }
                mistakes.add(where, "unknown key " + quoted(key), remedies.getOrDefault(folded, remedy));
            } else if (!seen.add(folded)) {
                mistakes.add(where, quoted(key) + " is set twice, in different letter cases", "keep one");
            }
        }
    }

    public <T> Optional<T> value(String key, Type type, Values.Reader<T> reader) {
        TomlEntry entry = find(key);
        return entry == null ? Optional.empty() : read(key, entry, type, reader);
    }

    /** A list of strings, which is empty if the key is absent. */
    public <T> List<T> texts(String key, Values.Reader<T> reader) {
        return list(key, Type.TEXT, reader);
    }

    public <T> List<T> list(String key, Type type, Values.Reader<T> reader) {
        List<T> values = new ArrayList<>();
        forEachElement(
                key,
                "write it in brackets: " + key + " = [\"...\", \"...\"]",
                element -> read("an entry of " + key, element, type, reader).ifPresent(values::add));
        return values;
    }

    /** A list whose entries are texts or tables. Returns each valid entry once, in order, with its first place. */
    public <T> Map<T, Mistakes.Place> textsOrSections(
            String key, Values.Reader<T> text, Function<TomlSection, Optional<T>> section) {
        Map<T, Mistakes.Place> values = new LinkedHashMap<>();
        forEachElement(key, "write it in brackets: " + key + " = [\"...\", \"...\"]", element -> {
            Optional<T> value = element.value().get() instanceof TomlTable inner
                    ? section.apply(new TomlSection(inner, placeOf(element), mistakes, origins))
                    : read("an entry of " + key, element, Type.TEXT, text);
            value.ifPresent(found -> values.putIfAbsent(found, placeOf(element)));
        });
        return values;
    }

    /** The same table, for reading it again without recording its mistakes twice. */
    public TomlSection quiet() {
        return new TomlSection(table, place, new Mistakes(), origins);
    }

    /** A list, or a single value without brackets. */
    public <T> List<T> oneOrMore(String key, Type type, Values.Reader<T> reader) {
        TomlEntry entry = find(key);
        if (entry != null && entry.value().get() instanceof TomlArray array) {
            if (array.isEmpty()) {
                mistakes.add(placeOf(entry), key + " is an empty list", "give a value, or leave it out");
            }
            return list(key, type, reader);
        }
        return value(key, type, reader).stream().toList();
    }

    public Optional<TomlSection> section(String key) {
        TomlEntry entry = find(key);
        return entry == null ? Optional.empty() : asSection(key, entry, "[" + key + "]");
    }

    /** Each {@code [[key]]} section, in order. */
    public List<TomlSection> sections(String key) {
        List<TomlSection> sections = new ArrayList<>();
        String heading = "[[" + key + "]]";
        forEachElement(
                key,
                "start each with a line " + heading + ", in double brackets",
                element -> asSection("an entry of " + key, element, heading).ifPresent(sections::add));
        return sections;
    }

    private Optional<TomlSection> asSection(String name, TomlEntry entry, String heading) {
        if (entry.value().get() instanceof TomlTable inner) {
            return Optional.of(new TomlSection(inner, placeOf(entry), mistakes, origins));
        }
        mistakes.add(placeOf(entry), name + " must be a section", "start it with a line " + heading);
        return Optional.empty();
    }

    private void forEachElement(String key, String remedy, Consumer<TomlEntry> action) {
        TomlEntry entry = find(key);
        if (entry != null && entry.value().get() instanceof TomlArray array) {
            for (int i = 0; i < array.size(); i++) {
                action.accept(array.entry(i));
            }
        } else if (entry != null) {
            mistakes.add(placeOf(entry), key + " must be a list", remedy);
        }
    }

    private <T> Optional<T> read(String name, TomlEntry entry, Type type, Values.Reader<T> reader) {
        Object value = entry.value().get();
        try {
            if (!type.admits(value) && (origins.isEmpty() || !(value instanceof String))) {
                throw new Failure(name + " has the wrong type", "give " + type.wanted);
            }
            if (value.toString().indexOf(TextFile.UNREADABLE) >= 0) {
                throw SyntaxHints.notUtf8();
            }
            return Optional.of(reader.read(value instanceof TomlArray numbers ? joined(numbers) : value.toString()));
        } catch (Failure failure) {
            mistakes.add(placeOf(entry), failure);
            return Optional.empty();
        }
    }

    private static String joined(TomlArray numbers) {
        return Names.join(
                ", ",
                numbers.toList().stream()
                        .map(each -> each instanceof Double real && Double.isFinite(real)
                                ? BigDecimal.valueOf(real).toPlainString()
                                : each)
                        .toList());
    }

    private @Nullable TomlKeyValue find(String key) {
        for (String written : table.keySet()) {
            if (written.equalsIgnoreCase(key)) {
                return table.entry(List.of(written));
            }
        }
        return null;
    }

    private Mistakes.Place placeOf(TomlEntry entry) {
        TomlPosition ofValue = entry.value().position();
        return at(ofValue != null ? ofValue : entry.position());
    }

    private Mistakes.Place at(@Nullable TomlPosition position) {
        if (position == null) {
            return place;
        }
        String origin = position.line() <= origins.size() ? origins.get(position.line() - 1) : "";
        return new Mistakes.Place(place.file(), position.line(), position.column(), origin);
    }
}
