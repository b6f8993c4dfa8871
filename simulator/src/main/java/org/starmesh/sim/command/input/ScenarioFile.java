package org.starmesh.sim.command.input;

import static org.starmesh.text.input.TomlSection.Type.BOOLEAN;
import static org.starmesh.text.input.TomlSection.Type.NUMBER;
import static org.starmesh.text.input.TomlSection.Type.NUMBER_OR_TEXT;
import static org.starmesh.text.input.TomlSection.Type.TEXT;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.RandomWaypoint;
import org.starmesh.sim.scenario.UniformRange;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.Mistakes;
import org.starmesh.text.input.TomlSection;
import org.starmesh.text.input.Values;

/** The keys of a TOML scenario and what they mean. */
final class ScenarioFile {
    static final int MAX_BYTES = 1 << 20;

    private static final String SUBJECT = "the scenario";
    private static final int VERSION = 1;
    private static final int MAX_PAYLOAD_BYTES = 1300;
    private static final List<String> TOP = words(
            "version description modes seeds seconds warmup drift nodes gateways topology movement waypoint radio traffic link failure");
    private static final List<String> WAYPOINT = words("neighbors width height speed pause leg");
    private static final List<String> RADIO =
            words("model range loss edge_loss mbit queue retries mac_feedback shared_channel");
    private static final List<String> TRAFFIC =
            words("flows from to destinations rate total_rate reply_rate bytes start duration gap");
    private static final List<String> LINK = words("between delivery mbit delay wired");
    private static final List<String> FAILURE = words("node between at until");
    private static final Map<String, String> HOMES = homes();

    private final Path file;
    private final ScenarioDraft draft;
    private final Mistakes mistakes = new Mistakes();

    private ScenarioFile(Path file, ScenarioDraft draft) {
        this.file = file;
        this.draft = draft;
    }

    static void read(Path file, String text, ScenarioDraft draft) throws Failure {
        if (text.length() > MAX_BYTES) {
            throw new Failure(
                    file + " is larger than a TOML scenario's limit of " + MAX_BYTES / 1024 + " KB",
                    "check that it is the right file");
        }
        ScenarioFile reader = new ScenarioFile(file, draft);
        TomlSection top = TomlSection.parse(file, text, reader.mistakes);
        top.requireVersionUpTo(VERSION, SUBJECT);
        reader.top(top);
        reader.mistakes.requireNone(SUBJECT);
    }

    private void top(TomlSection top) {
        top.allowOnly(TOP, HOMES);
        draft.description = top.value("description", TEXT, String::strip).orElse("");
        List<SimulatedMode> modes = ModesAndSeeds.eachMode(top.oneOrMore("modes", TEXT, ModesAndSeeds::modes));
        draft.modes = modes.isEmpty() ? draft.modes : modes;
        try {
            List<Long> seeds = ModesAndSeeds.eachSeed(top.oneOrMore("seeds", NUMBER_OR_TEXT, ModesAndSeeds::seeds));
            draft.seeds = seeds.isEmpty() ? draft.seeds : seeds;
        } catch (Failure failure) {
            mistakes.add(top.placeOf("seeds"), failure);
        }
        parameters(top, Parameter.SECONDS, Parameter.WARMUP, Parameter.DRIFT, Parameter.NODES);
        draft.gateways = top.oneOrMore("gateways", NUMBER_OR_TEXT, name -> nodeName(top, "gateways", name));
        top.section("waypoint").ifPresent(this::waypoint);
        Optional<TomlSection> radio = top.section("radio");
        // What a link may set depends on the model, and what the radio may set on the layout.
        draft.radio = radio.flatMap(section -> section.value("model", TEXT, ScenarioFile::model))
                .orElse(draft.radio);
        layout(top);
        radio.ifPresent(this::radio);
        List<TomlSection> traffic = top.sections("traffic");
        for (int i = 0; i < traffic.size(); i++) {
            if (i > 0) {
                draft.kindsOfTraffic.add(new TrafficDraft());
            }
            traffic(traffic.get(i), draft.kindsOfTraffic.get(i));
        }
        top.sections("failure").forEach(this::failure);
    }

    private void parameters(TomlSection section, Parameter... parameters) {
        for (Parameter parameter : parameters) {
            List<Parameter.Value> values = section.oneOrMore(parameter.key(), NUMBER_OR_TEXT, parameter::read);
            if (!values.isEmpty()) {
                draft.set(parameter, values, section.placeOf(parameter.key()).toString());
            }
        }
    }

    private void layout(TomlSection top) {
        for (String moving : List.of("movement", "waypoint")) {
            exclude(top, moving, "topology");
            exclude(top, moving, "link");
        }
        exclude(top, "waypoint", "movement");
        MapDraft map = top.value("topology", TEXT, name -> MapDraft.read(beside(name), draft.warnings::add))
                .orElseGet(MapDraft::new);
        int mapped = map.nodes.ids().size();
        top.sections("link").forEach(section -> link(section, map));
        List<String> added = map.nodes.ids().subList(mapped, map.nodes.ids().size());
        if (mapped > 0 && !added.isEmpty()) {
            // A misspelled name would look like a new node, so the user is warned.
            draft.warnings.add(file + " adds " + Names.count(added.size(), "node") + " to the map: "
                    + Names.quoted(String.join(", ", added)));
        }
        if (top.has("topology") || top.has("link")) {
            map.applyTo(draft);
        }
        top.value("movement", TEXT, name -> MovementFile.read(beside(name))).ifPresent(moves -> draft.layout = moves);
    }

    private Path beside(String name) throws Failure {
        return file.resolveSibling(Values.path(name));
    }

    private void link(TomlSection section, MapDraft map) {
        section.allowOnly(LINK, HOMES);
        section.require("between", "[\"a\", \"b\"]");
        List<NodeName> ends = readEnds(section);
        List<Double> delivery = section.oneOrMore("delivery", NUMBER, Decimals::share);
        boolean isWired = section.value("wired", BOOLEAN, Boolean::parseBoolean).orElse(false);
        RadioLink.SpeedAndDelay speedAndDelay = new RadioLink.SpeedAndDelay(
                section.value("mbit", NUMBER, isWired ? ScenarioFile::megabits : this::linkMegabits)
                        .map(OptionalDouble::of)
                        .orElse(OptionalDouble.empty()),
                section.value("delay", NUMBER_OR_TEXT, ScenarioFile::delayMillis)
                        .orElse(0L));
        if (delivery.size() > 2) {
            mistakes.add(section.placeOf("delivery"), "a link has two directions", "give one share, or one for each");
        } else if (!ends.isEmpty()) {
            try {
                map.set(RadioLink.between(
                                map.nodes.findOrAdd(ends.get(0).text()),
                                map.nodes.findOrAdd(ends.get(1).text()),
                                delivery.isEmpty() ? 1 : delivery.get(0),
                                delivery.isEmpty() ? 1 : delivery.get(delivery.size() - 1))
                        .withSpeedAndDelay(speedAndDelay)
                        .wired(isWired));
            } catch (Failure failure) {
                mistakes.add(section.place(), failure);
            }
        }
    }

    /** Reads the two ends of a link. Returns an empty list if they are wrong or missing. */
    private List<NodeName> readEnds(TomlSection section) {
        List<NodeName> ends = section.list("between", NUMBER_OR_TEXT, name -> nodeName(section, "between", name));
        if (ends.size() == 2 && !ends.get(0).text().equalsIgnoreCase(ends.get(1).text())) {
            return ends;
        } else if (section.has("between")) {
            mistakes.add(section.placeOf("between"), "a link joins two nodes", "write between = [\"a\", \"b\"]");
        }
        return List.of();
    }

    private void waypoint(TomlSection section) {
        section.allowOnly(WAYPOINT, HOMES);
        parameters(section, Parameter.SPEED, Parameter.PAUSE);
        draft.legSeconds = times(section, "leg", 0.1).orElse(draft.legSeconds);
        section.value("neighbors", NUMBER, text -> Decimals.decimal(text, "a number of neighbors", 1, 100))
                .ifPresent(count -> draft.area = new RandomWaypoint.Neighbors(count));
        if (section.has("width") || section.has("height")) {
            section.require("width", "1000");
            section.require("height", "1000");
            exclude(section, "neighbors", "width");
            draft.area = new RandomWaypoint.Rectangle(
                    section.value("width", NUMBER, Decimals::metres).orElse(1.0),
                    section.value("height", NUMBER, Decimals::metres).orElse(1.0));
        }
    }

    private void radio(TomlSection section) {
        section.allowOnly(RADIO, HOMES);
        parameters(section, Parameter.RANGE, Parameter.LOSS);
        if (section.has("edge_loss") && draft.layout instanceof NodeLayout.Fixed) {
            mistakes.add(section.placeOf("edge_loss"), "edge_loss means nothing on a map of links", "leave it out");
        }
        RadioSettings defaults = draft.radio;
        for (String key : List.of("edge_loss", "mbit", "shared_channel")) {
            if (defaults.model() == RadioSettings.Model.WIFI && section.has(key)) {
                mistakes.add(section.placeOf(key), "the wifi model decides '" + key + "' itself", "leave it out");
            }
        }
        draft.radio = new RadioSettings(
                defaults.model(),
                defaults.range(),
                defaults.loss(),
                section.value("edge_loss", NUMBER, Decimals::share).orElse(defaults.edgeLoss()),
                section.value("mbit", NUMBER, ScenarioFile::megabits).orElse(defaults.megabits()),
                section.value("queue", NUMBER, text -> Values.whole(text, "a number of frames", 1, 10_000))
                        .orElse(defaults.queue()),
                section.value("retries", NUMBER, text -> Values.whole(text, "a number of retries", 0, 30))
                        .orElse(defaults.retries()),
                section.value("mac_feedback", BOOLEAN, Boolean::parseBoolean).orElse(defaults.macFeedback()),
                section.value("shared_channel", BOOLEAN, Boolean::parseBoolean).orElse(defaults.sharedChannel()));
    }

    private static RadioSettings model(String text) throws Failure {
        return switch (Values.folded(text)) {
            case "simple" -> RadioSettings.DEFAULT;
            case "wifi" -> RadioSettings.WIFI;
            default -> throw new Failure(Names.quoted(text) + " is no radio model", "use simple or wifi");
        };
    }

    private double linkMegabits(String text) throws Failure {
        double megabits = megabits(text);
        if (draft.radio.model() == RadioSettings.Model.WIFI && megabits < 1) {
            throw new Failure("the wifi model has no rate below 1 Mbit/s", "use the simple model for slower links");
        }
        return megabits;
    }

    private static long delayMillis(String text) throws Failure {
        long millis = Numbers.millis(text, 0);
        if (millis > MapDraft.MAX_DELAY_MILLIS) {
            throw new Failure(
                    "a delay of " + Names.quoted(text) + " is over 10 s",
                    "a bare number is seconds; give a unit, as in \"300ms\"");
        }
        return millis;
    }

    private static double megabits(String text) throws Failure {
        return Decimals.decimal(text, "a rate in Mbit/s", 0.001, 100_000);
    }

    @SuppressWarnings("ReferenceEquality") // Only the first kind of traffic has parameters.
    private void traffic(TomlSection section, TrafficDraft kind) {
        section.allowOnly(TRAFFIC, HOMES);
        kind.from = section.value("from", NUMBER_OR_TEXT, name -> nodeName(section, "from", name));
        kind.to = section.value("to", NUMBER_OR_TEXT, name -> nodeName(section, "to", name));
        kind.flows = kind.from.isPresent() && kind.to.isPresent() ? 1 : kind.flows;
        if (kind == draft.traffic()) {
            parameters(section, Parameter.FLOWS, Parameter.DESTINATIONS, Parameter.RATE);
        } else {
            ScenarioDraft own = new ScenarioDraft();
            own.kindsOfTraffic.set(0, kind);
            for (Parameter parameter : List.of(Parameter.FLOWS, Parameter.DESTINATIONS, Parameter.RATE)) {
                section.value(parameter.key(), NUMBER_OR_TEXT, parameter::read)
                        .ifPresent(value -> value.change().accept(own));
            }
        }
        exclude(section, "total_rate", "rate");
        section.value("total_rate", NUMBER, Numbers::rate).ifPresent(rate -> kind.setRate(rate, true));
        kind.replyRate = section.value("reply_rate", NUMBER, Numbers::rate).orElse(0.0);
        kind.bytes = section.value(
                        "bytes", NUMBER, text -> Values.whole(text, "a payload's size", 20, MAX_PAYLOAD_BYTES))
                .orElse(kind.bytes);
        kind.start = times(section, "start", 0).orElse(kind.start);
        kind.duration = times(section, "duration", 1).orElse(kind.duration);
        kind.gap = times(section, "gap", 0);
        if (section.has("gap")) {
            section.require("duration", "60");
        }
    }

    private void failure(TomlSection section) {
        section.allowOnly(FAILURE, HOMES);
        section.require("at", "60");
        exclude(section, "between", "node");
        if (!section.has("between")) {
            section.require("node", "\"a\"");
        }
        List<NodeName> ends = section.value("node", NUMBER_OR_TEXT, name -> List.of(nodeName(section, "node", name)))
                .orElseGet(() -> readEnds(section));
        long from = section.value("at", NUMBER_OR_TEXT, text -> Numbers.millis(text, 0))
                .orElse(0L);
        long until = section.value("until", NUMBER_OR_TEXT, text -> Numbers.millis(text, 0))
                .orElse(Outage.PERMANENT);
        draft.outages.add(new OutageDraft(ends, from, until));
    }

    private static NodeName nodeName(TomlSection section, String key, String name) {
        return new NodeName(name.strip(), section.placeOf(key).toString());
    }

    private static Optional<UniformRange> times(TomlSection section, String key, double min) {
        return section.value(key, NUMBER_OR_TEXT, text -> Numbers.times(text, min));
    }

    private void exclude(TomlSection section, String key, String other) {
        if (section.has(key) && section.has(other)) {
            mistakes.add(section.placeOf(key), "'" + key + "' and '" + other + "' exclude each other", "keep one");
        }
    }

    private static List<String> words(String text) {
        return List.of(text.split(" ", -1));
    }

    private static Map<String, String> homes() {
        Map<String, String> homes = new HashMap<>();
        FAILURE.forEach(key -> homes.put(key, "under [[failure]]"));
        LINK.forEach(key -> homes.merge(key, "under [[link]]", (one, other) -> one + " or " + other));
        TRAFFIC.forEach(key -> homes.put(key, "under [[traffic]]"));
        RADIO.forEach(key -> homes.merge(key, "under [radio]", (one, other) -> other + " or " + one));
        WAYPOINT.forEach(key -> homes.put(key, "under [waypoint]"));
        TOP.forEach(key -> homes.put(key, "at the top, above the first section"));
        return Map.copyOf(homes);
    }
}
