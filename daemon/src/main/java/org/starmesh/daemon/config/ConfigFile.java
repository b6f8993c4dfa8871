package org.starmesh.daemon.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.Mode;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Mistakes;
import org.starmesh.text.input.TextFile;
import org.starmesh.text.input.TomlSection;
import org.starmesh.text.input.Values;

/** Reads the declared settings from the configuration file, and checks those that depend on one another. */
final class ConfigFile {
    static final String SUBJECT = "the configuration";
    static final int VERSION = 1;
    static final int MAX_BYTES = 256 << 10;

    private static final String AT_THE_TOP = "at the top, above the first section";
    private static final String SOURCE_IN_PREFIX =
            "give the source with the prefix, like prefix = \"::/0 exact from 2001:db8::/48\"";

    /** What to write instead of a likely guess, where the nearest key by spelling has another meaning. */
    private static final Map<ConfigSection, Map<String, String>> GUESSES = Map.of(
            ConfigSection.TOP,
            Map.of("announcer", "did you mean [[announcers]]?"),
            DaemonSettings.REDISTRIBUTE,
            Map.of(
                    "metric", "did you mean 'cost'?",
                    "from", SOURCE_IN_PREFIX,
                    "source", SOURCE_IN_PREFIX),
            DaemonSettings.NEIGHBOR,
            Map.of("cost", "did you mean 'cost_factor'?", "router_id", "did you mean 'id'?"));

    private final Config.Builder config;
    private final Mistakes mistakes;
    private final Map<String, String> homes = homes();
    private final Map<Setting<?>, Mistakes.Place> places = new HashMap<>();
    private final Map<RedistributionRule, Mistakes.Place> rulePlaces = new HashMap<>();
    private final List<TomlSection> tops = new ArrayList<>();
    private Supplier<Map<AnnouncedPrefix, Mistakes.Place>> announcedPlaces = Map::of;

    /** Valid values will go into the builder, and the others into the mistakes. */
    ConfigFile(Config.Builder config, Mistakes mistakes) {
        this.config = config;
        this.mistakes = mistakes;
    }

    /**
     * Throws only if a file cannot be read at all, or is of a later version. The generated file wins: its settings
     * replace the other's, and its repeated sections come first.
     */
    void read(Optional<Path> written, Optional<Path> generated) throws Failure {
        if (written.isPresent()) {
            readSettings(TomlSection.parse(written.get(), textOf(written.get()), mistakes));
        }
        if (generated.isPresent()) {
            readSettings(TomlSection.parseGenerated(generated.get(), textOf(generated.get()), mistakes));
        }
        checkDrift();
        warnOfAssignedProtocol();
        warnOfOverruledAllows(DaemonSettings.ALLOW, DaemonSettings.DENY);
        warnOfOverruledAllows(DaemonSettings.EXPORT_ALLOW, DaemonSettings.EXPORT_DENY);
        config.redistribute = redistributionRules();
        config.announcers = announcerRules();
        config.neighbors = NeighborRules.read(
                tablesOf(DaemonSettings.NEIGHBOR), table -> values(table, DaemonSettings.NEIGHBOR), mistakes);
        config.interfaceRules = interfaceRules();
        config.interfaces =
                config.interfaceRules.stream().map(InterfaceRule::name).toList();
    }

    private static String textOf(Path file) throws Failure {
        return TextFile.read(file, "configuration file", MAX_BYTES, FileAccess::remedyForDenial);
    }

    private void readSettings(TomlSection top) throws Failure {
        top.requireVersionUpTo(VERSION, SUBJECT);
        for (ConfigSection section : DaemonSettings.sections()) {
            if (!section.repeated()) {
                Optional<TomlSection> table = section.isTop() ? Optional.of(top) : top.section(section.name());
                table.ifPresent(found -> config.setAll(values(found, section)));
            }
        }
        if (top.has(DaemonSettings.ANNOUNCE.key())) {
            announcedPlaces = () -> AnnounceSyntax.placed(top.quiet(), DaemonSettings.ANNOUNCE.key());
        }
        tops.add(0, top);
    }

    private List<TomlSection> tablesOf(ConfigSection repeated) {
        List<TomlSection> tables = new ArrayList<>();
        tops.forEach(top -> tables.addAll(top.sections(repeated.name())));
        return tables;
    }

    /** Where the file last gave this setting a value, if it did. */
    Optional<Mistakes.Place> placeOf(Setting<?> setting) {
        return Optional.ofNullable(places.get(setting));
    }

    /** Records the file's entries that break the {@link OfferLimits}. Call it once the flags have had their say. */
    void checkOffers() {
        Map<Record, Failure> breaches = OfferLimits.breaches(
                config.get(DaemonSettings.MODE), config.get(DaemonSettings.ANNOUNCE), config.redistribute);
        if (!breaches.isEmpty()) {
            Map<Record, Mistakes.Place> offers = new HashMap<>(announcedPlaces.get());
            offers.putAll(rulePlaces);
            breaches.forEach((offer, failure) ->
                    Optional.ofNullable(offers.get(offer)).ifPresent(place -> mistakes.add(place, failure)));
        }
    }

    private SettingValues values(TomlSection table, ConfigSection section) {
        table.allowOnly(keysOf(section), homes, GUESSES.getOrDefault(section, Map.of()));
        SettingValues values = SettingValues.NONE;
        for (Setting<?> each : DaemonSettings.in(section)) {
            values = values.overriddenBy(value(table, each));
        }
        return values;
    }

    private <T> SettingValues value(TomlSection table, Setting<T> setting) {
        if (table.has(setting.key())) {
            Mistakes.Place place = table.placeOf(setting.key());
            Mistakes.Place earlier = places.put(setting, place);
            if (earlier != null && !setting.section().repeated()) {
                mistakes.warn(earlier + ": " + place + " replaces this; keep only one of them");
            }
        } else if (setting.isRequired()) {
            table.require(setting.key(), setting.example().orElseThrow());
        }
        return setting.syntax()
                .fromFile(table, setting.key())
                .map(value -> SettingValues.NONE.with(setting, value))
                .orElse(SettingValues.NONE);
    }

    /** Judged by the file's own mode, so that --mode can override a file that sets the drift. */
    private void checkDrift() {
        Mode mode = config.get(DaemonSettings.MODE);
        if (!mode.usesDrift()) {
            placeOf(DaemonSettings.DRIFT)
                    .ifPresent(place -> mistakes.add(
                            place,
                            "drift means nothing in mode " + mode.label(),
                            "leave it out, or use mode " + Values.modesWithDrift()));
        }
    }

    private void warnOfAssignedProtocol() {
        placeOf(DaemonSettings.KERNEL_PROTOCOL)
                .ifPresent(place -> RouteProtocols.warningFor(config.get(DaemonSettings.KERNEL_PROTOCOL))
                        .ifPresent(warning -> mistakes.warn(place + ": " + warning)));
    }

    private void warnOfOverruledAllows(Setting<List<PrefixRule>> allow, Setting<List<PrefixRule>> deny) {
        placeOf(allow)
                .ifPresent(
                        place -> new PrefixFilter(config.get(allow), config.get(deny))
                                .firstOverruled()
                                .ifPresent(
                                        rule -> mistakes.warn(
                                                place + ": '" + rule
                                                        + "' allows nothing, since a deny rule for the same prefix wins; deny only the other lengths")));
    }

    private List<RedistributionRule> redistributionRules() {
        Optional<Integer> ownProtocol = Optional.of(config.get(DaemonSettings.KERNEL_PROTOCOL));
        List<RedistributionRule> rules = new ArrayList<>();
        for (TomlSection table : tablesOf(DaemonSettings.REDISTRIBUTE)) {
            SettingValues values = values(table, DaemonSettings.REDISTRIBUTE);
            if (values.get(DaemonSettings.REDISTRIBUTE_PROTOCOL).equals(ownProtocol)) {
                mistakes.add(
                        table.placeOf(DaemonSettings.REDISTRIBUTE_PROTOCOL.key()),
                        "these are the daemon's own routes",
                        "name the protocol that 'ip route' shows for the route to announce");
            }
            values.find(DaemonSettings.REDISTRIBUTE_PREFIX)
                    .map(prefix -> RedistributionRule.of(prefix, values))
                    .ifPresent(rule -> {
                        rules.add(rule);
                        CheckAddresses.compare(rule, config.get(DaemonSettings.ANNOUNCE), table, mistakes);
                        Setting<?> limited = rule.cost().value() > 0
                                ? DaemonSettings.REDISTRIBUTE_COST
                                : DaemonSettings.REDISTRIBUTE_PREFIX;
                        rulePlaces.putIfAbsent(rule, table.placeOf(limited.key()));
                    });
        }
        return rules;
    }

    private AnnouncerRules announcerRules() {
        List<AnnouncerRules.Section> sections = new ArrayList<>();
        for (TomlSection table : tablesOf(DaemonSettings.ANNOUNCERS)) {
            SettingValues values = values(table, DaemonSettings.ANNOUNCERS);
            List<RouterId> routers =
                    values.find(DaemonSettings.ANNOUNCERS_ROUTERS).orElse(List.of());
            values.find(DaemonSettings.ANNOUNCERS_PREFIX).ifPresent(rule -> {
                warnIfItMatchesEverything(rule, table.placeOf(DaemonSettings.ANNOUNCERS_PREFIX.key()));
                sections.add(new AnnouncerRules.Section(rule, Set.copyOf(routers)));
            });
        }
        return new AnnouncerRules(sections);
    }

    private void warnIfItMatchesEverything(PrefixRule rule, Mistakes.Place place) {
        if (rule.prefix().length() == 0 && rule.equals(new PrefixRule(rule.prefix(), false))) {
            mistakes.warn(place
                    + ": this matches every prefix, even the routers' own addresses; for the default route, write '"
                    + rule + " exact'");
        }
    }

    private List<InterfaceRule> interfaceRules() {
        List<InterfaceRule> rules = new ArrayList<>();
        for (TomlSection table : tablesOf(DaemonSettings.INTERFACE)) {
            SettingValues values = values(table, DaemonSettings.INTERFACE);
            values.find(DaemonSettings.INTERFACE_NAME).ifPresent(name -> {
                warnIfShadowed(name, rules, table.placeOf(DaemonSettings.INTERFACE_NAME.key()));
                rules.add(InterfaceRule.of(name, values));
            });
        }
        return rules;
    }

    private void warnIfShadowed(NamePattern name, List<InterfaceRule> earlier, Mistakes.Place place) {
        earlier.stream()
                .map(InterfaceRule::name)
                .filter(other -> other.covers(name))
                .findFirst()
                .ifPresent(other -> mistakes.warn(place + ": this section never applies, since '" + other
                        + "' matches first; move it above that one"));
    }

    /** To TOML, the name of a section is a key at the top. */
    static List<String> keysOf(ConfigSection section) {
        List<String> keys = new ArrayList<>();
        DaemonSettings.in(section).forEach(each -> keys.add(each.key()));
        if (section.isTop()) {
            keys.add(0, "version");
            DaemonSettings.sections().stream().filter(each -> !each.isTop()).forEach(each -> keys.add(each.name()));
        }
        return keys;
    }

    /** Says for each key where it belongs, for the message about a key in the wrong section. */
    private static Map<String, String> homes() {
        Map<String, String> homes = new HashMap<>();
        for (ConfigSection section : DaemonSettings.sections()) {
            String home = section.isTop() ? AT_THE_TOP : "under " + section.heading();
            keysOf(section).forEach(key -> homes.merge(key, home, (one, other) -> one + " or " + other));
        }
        return homes;
    }
}
