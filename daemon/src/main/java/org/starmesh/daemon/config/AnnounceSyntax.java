package org.starmesh.daemon.config;

import static org.starmesh.text.Names.quoted;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Mistakes;
import org.starmesh.text.input.Spelling;
import org.starmesh.text.input.TomlSection;
import org.starmesh.text.input.Values;

/** Reads {@code announce}. An entry is a text, or a table with the keys prefix, from and cost. */
final class AnnounceSyntax implements ValueSyntax<List<AnnouncedPrefix>> {
    private static final List<String> KEYS = List.of("prefix", "from", "cost");

    @Override
    public Optional<List<AnnouncedPrefix>> fromFile(TomlSection section, String key) {
        return section.has(key) ? Optional.of(List.copyOf(placed(section, key).keySet())) : Optional.empty();
    }

    /** The valid entries in their order, each with the place where it first occurs. */
    static Map<AnnouncedPrefix, Mistakes.Place> placed(TomlSection section, String key) {
        Map<Prefix, Cost> costs = new HashMap<>();
        return section.textsOrSections(key, text -> once(read(text), costs), table -> read(table, costs));
    }

    @Override
    public List<AnnouncedPrefix> fromFlag(List<String> texts) throws Failure {
        Map<Prefix, Cost> costs = new HashMap<>();
        Set<AnnouncedPrefix> entries = new LinkedHashSet<>();
        for (String text : texts) {
            entries.add(once(read(text), costs));
        }
        return List.copyOf(entries);
    }

    @Override
    public Setting.Arity arity() {
        return Setting.Arity.REPEATED;
    }

    private static AnnouncedPrefix once(AnnouncedPrefix entry, Map<Prefix, Cost> costs) throws Failure {
        Cost earlier = costs.putIfAbsent(entry.prefix(), entry.cost());
        if (earlier != null && !earlier.equals(entry.cost())) {
            throw new Failure(entry.prefix() + " is already announced with the cost " + earlier, "keep one entry");
        }
        return entry;
    }

    private static Optional<AnnouncedPrefix> read(TomlSection table, Map<Prefix, Cost> costs) {
        table.allowOnly(KEYS, Map.of());
        table.require("prefix", "\"192.0.2.0/24\"");
        Optional<Prefix> source = table.value("from", TomlSection.Type.TEXT, AnnounceSyntax::source);
        Optional<Cost> cost = table.value("cost", TomlSection.Type.NUMBER, AnnounceSyntax::cost);
        return table.value("prefix", TomlSection.Type.TEXT, text -> once(read(text, source, cost), costs));
    }

    static AnnouncedPrefix read(String text) throws Failure {
        return read(text, Optional.empty(), Optional.empty());
    }

    /** The source and the cost are those that a table gives beside the text. */
    private static AnnouncedPrefix read(String text, Optional<Prefix> source, Optional<Cost> cost) throws Failure {
        String[] words = text.strip().split("\\s+", -1);
        Prefix prefix = AddressValues.announced(words[0]);
        for (int i = 1; i < words.length; i += 2) {
            String word = words[i].toLowerCase(Locale.ROOT);
            if (!word.equals("from") && !word.equals("cost")) {
                throw new Failure(
                        quoted(words[i]) + " cannot follow an announced prefix",
                        Spelling.suggest(word, List.of("from", "cost")));
            }
            boolean isCost = word.equals("cost");
            if (i + 1 == words.length) {
                throw new Failure(
                        quoted(word) + " has no value",
                        "write it like '" + (isCost ? prefix + " cost 2000'" : "::/0 from 2001:db8::/48'"));
            }
            if (isCost ? cost.isPresent() : source.isPresent()) {
                throw new Failure(quoted(word) + " is given twice", "keep one");
            }
            if (isCost) {
                cost = Optional.of(cost(words[i + 1]));
            } else {
                source = Optional.of(source(words[i + 1]));
            }
        }
        if (source.isPresent() && prefix.address().isIpv4()) {
            throw new Failure(prefix + " is IPv4, and only IPv6 routes can be source-specific", "leave out 'from'");
        }
        return new AnnouncedPrefix(source.map(prefix::from).orElse(prefix), cost.orElse(new Cost(0)));
    }

    private static Prefix source(String text) throws Failure {
        Prefix source = AddressValues.prefix(text.strip());
        if (source.address().isIpv4()) {
            throw new Failure(
                    source + " is IPv4, and only IPv6 routes can be source-specific",
                    "leave out 'from', or give an IPv6 prefix");
        }
        if (!source.isRoutable()) {
            throw new Failure(
                    "no packet from " + source + " is ever forwarded",
                    "give the prefix that the uplink accepts, such as 2001:db8::/48");
        }
        return source;
    }

    static Cost cost(String text) throws Failure {
        return new Cost(Values.whole(text, "a cost", 0, Cost.LINK_LIMIT.value()));
    }
}
