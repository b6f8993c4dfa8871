package org.starmesh.daemon.status;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.starmesh.core.Nameplate;
import org.starmesh.core.RouterId;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Spelling;
import org.starmesh.text.input.Values;

/**
 * The routers' names: how people are shown a router, and which router they mean. Immutable.
 *
 * <p>Each router chooses its own name, so a name may be shared, or may look like an address or like part of a table.
 * Only {@link #nameOf} returns it bare, for formats that do their own quoting.
 */
public final class Directory {
    public static final Directory EMPTY = new Directory(Map.of());

    private static final int MAX_LISTED = 10;

    /** No router is known by a name. A survey may yet find one. */
    public static final class UnknownName extends Failure {
        private UnknownName(String typed, String remedy) {
            super("no known router is named " + Names.quoted(typed), remedy);
        }
    }

    private final Map<RouterId, Nameplate> plates;

    /** The routers whose name another has too, in any letter case. */
    private final Set<RouterId> namesakes = new HashSet<>();

    /** The map must never change. It is not copied, since it grows with the mesh. */
    public Directory(Map<RouterId, Nameplate> plates) {
        this.plates = plates;
        Map<String, RouterId> first = new HashMap<>();
        plates.forEach((id, plate) -> {
            RouterId other = first.putIfAbsent(Values.folded(plate.name()), id);
            if (other != null) {
                namesakes.add(other);
                namesakes.add(id);
            }
        });
    }

    public Map<RouterId, Nameplate> plates() {
        return plates;
    }

    public Optional<String> nameOf(RouterId id) {
        return Optional.ofNullable(plates.get(id)).map(Nameplate::name).filter(name -> !name.isEmpty());
    }

    public Optional<Nameplate.Position> positionOf(RouterId id) {
        return Optional.ofNullable(plates.get(id)).flatMap(Nameplate::position);
    }

    /** The name for a place that shows the id too. It is in double quotes unless it is one plain word. */
    public Optional<String> printedName(RouterId id) {
        return nameOf(id)
                .map(name ->
                        isPlain(name) ? name : '"' + name.replace("\\", "\\\\").replace("\"", "\\\"") + '"');
    }

    /** What to append to a line about the router: " [barn]", or nothing if it has no name. */
    public String tag(RouterId id) {
        return printedName(id).map(name -> " [" + name + "]").orElse("");
    }

    /** The id with the name, as in "10.0.0.2 [barn]". */
    public String describe(RouterId id) {
        return id + tag(id);
    }

    /** The shortest text that tells this router from all others: its name if that is enough, and else with its id. */
    public String label(RouterId id) {
        return printedName(id)
                .filter(_name -> !namesakes.contains(id) && isPlainOrSpaced(id))
                .orElseGet(() -> describe(id));
    }

    private boolean isPlainOrSpaced(RouterId id) {
        return nameOf(id).filter(name -> isPlain(name.replace(' ', '-'))).isPresent();
    }

    /** Digits followed by a dot begin an IPv4 address, and an IPv6 address has colons, so neither is plain. */
    private static boolean isPlain(String name) {
        int afterDigits = 0;
        while (afterDigits < name.length() && Character.isDigit(name.charAt(afterDigits))) {
            afterDigits++;
        }
        return Character.isLetterOrDigit(name.codePointAt(0))
                && !name.startsWith(".", afterDigits)
                && name.codePoints().allMatch(Directory::isPartOfWord);
    }

    private static boolean isPartOfWord(int character) {
        return Character.isLetterOrDigit(character)
                || "-_.".indexOf(character) >= 0
                || Character.getType(character) == Character.NON_SPACING_MARK
                || Character.getType(character) == Character.COMBINING_SPACING_MARK;
    }

    /**
     * The router that an operator means. Text that is written like an id is one, whether or not the router is known.
     * Otherwise the exact name wins over the same name in another letter case.
     *
     * @param isAlive decides between routers of one name, if it holds for only one of them
     */
    public RouterId resolve(String typed, Predicate<RouterId> isAlive) throws Failure {
        Optional<RouterId> id = Values.routerId(typed.strip());
        if (id.isPresent()) {
            return id.get();
        }
        // A name that was cut short or made safe is found by what its owner wrote.
        String name = Nameplate.named(typed).name();
        String folded = Values.folded(name);
        List<RouterId> found = named(name::equals);
        if (found.isEmpty()) {
            found = named(each -> Values.folded(each).equals(folded));
        }
        if (found.isEmpty()) {
            throw new UnknownName(typed, suggestion(folded));
        }
        List<RouterId> alive = found.stream().filter(isAlive).toList();
        List<RouterId> meant = alive.isEmpty() ? found : alive;
        if (meant.size() > 1) {
            throw new Failure(
                    meant.size() + " routers are named " + Names.quoted(typed) + ": "
                            + Names.join(", ", meant.subList(0, Math.min(meant.size(), MAX_LISTED)))
                            + (meant.size() > MAX_LISTED ? " and others" : ""),
                    "give the id of one");
        }
        return meant.get(0);
    }

    private List<RouterId> named(Predicate<String> matches) {
        return plates.keySet().stream()
                .filter(id -> nameOf(id).filter(matches).isPresent())
                .sorted()
                .toList();
    }

    private String suggestion(String folded) {
        Map<String, String> spellings = new TreeMap<>();
        plates.keySet().forEach(id -> nameOf(id).ifPresent(name -> spellings.put(Values.folded(name), name)));
        return Spelling.nearest(folded, spellings.keySet())
                .map(near -> "did you mean '" + spellings.get(near) + "'?")
                .orElse("give its id, or see the names in 'starmesh topology'");
    }
}
