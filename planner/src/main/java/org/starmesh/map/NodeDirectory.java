package org.starmesh.map;

import static org.starmesh.text.Names.quoted;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.starmesh.core.Nameplate;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Spelling;
import org.starmesh.text.input.Values;

/**
 * Numbers the nodes, and finds each by its id, else by an address, else by its name, in any letter case. A name can
 * therefore never hide or change another node.
 */
public final class NodeDirectory {
    public static final int MAX_NODES = 10_000;

    private static final int MAX_LISTED = 12;
    /** Stands for the node of an address or name that several have. */
    private static final int SEVERAL = -1;

    private final List<String> ids = new ArrayList<>();
    private final Map<Integer, String> names = new HashMap<>();
    private final Map<String, Integer> byId = new HashMap<>();
    private final Map<String, Integer> byAddress = new HashMap<>();
    private final Map<String, Integer> byName = new HashMap<>();

    public static NodeDirectory of(List<String> ids) throws Failure {
        NodeDirectory directory = new NodeDirectory();
        for (String id : ids) {
            directory.add(id);
        }
        return directory;
    }

    /** The ids as the file spells them, which may not be safe to print. */
    public List<String> ids() {
        return ids;
    }

    /** Returns the number of the node with this id, whether or not it is new. */
    public int add(String id) throws Failure {
        Integer known = byId.get(Values.folded(id));
        if (known != null) {
            return known;
        } else if (ids.size() == MAX_NODES) {
            throw new Failure("the map has over " + MAX_NODES + " nodes", "use a part of it");
        }
        byId.put(Values.folded(id), ids.size());
        ids.add(id);
        return ids.size() - 1;
    }

    /** Returns the number of the node that the text finds, or else of a new node with that id. */
    public int findOrAdd(String text) throws Failure {
        Optional<Integer> known = find(text);
        return known.isPresent() ? known.get() : add(text);
    }

    public void addAddress(int node, String address) {
        index(byAddress, address, node);
    }

    /** A name that had to be shortened or made safe finds its node in both spellings. */
    public void setName(int node, String name) {
        String safe = Nameplate.named(name).name();
        if (!safe.isEmpty() && !safe.equals(ids.get(node))) {
            names.put(node, safe);
            index(byName, name, node);
            index(byName, safe, node);
        }
    }

    private static void index(Map<String, Integer> index, String text, int node) {
        if (!text.isBlank()) {
            index.merge(Values.folded(text), node, (one, other) -> one.equals(other) ? one : SEVERAL);
        }
    }

    public Optional<String> nameOf(int node) {
        return Optional.ofNullable(names.get(node));
    }

    /** What to call each node in print: its name, followed by its id if the name alone would not find it. */
    public List<String> labels() {
        return IntStream.range(0, ids.size()).mapToObj(this::labelOf).toList();
    }

    private String labelOf(int node) {
        String id = Nameplate.named(ids.get(node)).name();
        return nameOf(node)
                .map(name -> lookUp(name).equals(Optional.of(node)) ? name : name + " (" + id + ")")
                .orElse(id);
    }

    private Optional<Integer> lookUp(String text) {
        String folded = Values.folded(text);
        return Optional.ofNullable(byId.get(folded))
                .or(() -> Optional.ofNullable(byAddress.get(folded)))
                .or(() -> Optional.ofNullable(byName.get(folded)));
    }

    public Optional<Integer> withId(String id) {
        return Optional.ofNullable(byId.get(Values.folded(id)));
    }

    /** Whether any node has this id, address or name. */
    public boolean knows(String text) {
        return lookUp(text).isPresent();
    }

    public Optional<Integer> find(String text) throws Failure {
        Optional<Integer> found = lookUp(text);
        if (found.equals(Optional.of(SEVERAL))) {
            throw new Failure("several nodes are called " + quoted(text), "name one by its id" + idsCalled(text));
        }
        return found;
    }

    private String idsCalled(String name) {
        List<String> holders = IntStream.range(0, ids.size())
                .filter(node -> Values.folded(names.getOrDefault(node, "")).equals(Values.folded(name)))
                .limit(MAX_LISTED)
                .mapToObj(node -> quoted(ids.get(node)))
                .toList();
        return holders.isEmpty() ? "" : ", such as " + String.join(" or ", holders);
    }

    /** Like {@link #find}, for a node that must exist. */
    public int numberOf(String text) throws Failure {
        return find(text).orElseThrow(() -> new Failure("no node is called " + quoted(text), remedy(text)));
    }

    private String remedy(String text) {
        List<String> labels = labels();
        return labels.size() <= MAX_LISTED
                ? Spelling.suggest(text, labels)
                : "their names go from " + quoted(labels.get(0)) + " to " + quoted(labels.get(labels.size() - 1));
    }
}
